-- log: no such op
local leap = require 'leap'
local ok, message = pcall(leap.request, leap.replypump(), { error = 'no such city' })
print(ok, string.find(message, 'no such city', 1, true) ~= nil)
print((pcall(leap.request, leap.cmdpump(), { op = 'no such op' })))
print(leap.request(leap.cmdpump(), { op = 'ping' }).reqid)
--[[ stdout
false	true
false
3
]]
