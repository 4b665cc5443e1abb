-- log: disk on fire
-- log: ms
-- log: bogus
-- log: Nobody
local leap = require 'leap'
local function failsWith(word, pump, request)
    local ok, message = pcall(leap.request, pump, request)
    print(ok, string.find(message, word, 1, true) ~= nil)
end
failsWith('disk on fire', 'Slow', { op = 'fail' })
failsWith('ms', 'Slow', { op = 'echo', text = 'x' })
failsWith('bogus', 'Slow', { op = 'bogus' })
failsWith('Nobody', 'Nobody', { op = 'hello' })
--[[ stdout
false	true
false	true
false	true
false	true
]]
