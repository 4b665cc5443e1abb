local fiber, leap = require 'fiber', require 'leap'
local waitFor = leap.WaitFor(0)
function waitFor:filter(_, data)
    return leap.request('Probe', { op = 'double', n = data.n or error('no n', 0) }).data
end
leap.send(leap.replypump(), { n = 4 })
print(waitFor:wait())
leap.send(leap.replypump(), {})
print(pcall(fiber.wait))
--[[ stdout
8
false	no n
]]
