--!strict
-- Visits two places and greets whoever speaks there. It runs as a plugin (see viewer.mjs), and in-process:
--
--   raffia --host examples/stand-in-viewer/world.mjs examples/stand-in-viewer/greeter.luau
local fiber = require 'fiber'
local leap = require 'leap'

local chat = leap.WaitFor(1, 'chat')
function chat:filter(pump: string, data: any): any
    return pump == 'NearbyChat' and data
end
leap.request(leap.cmdpump(), { op = 'listen', source = 'NearbyChat', listener = 'greeter', tweak = true })

for _, position in { { 10, 20, 30 }, { 200, 64, 25.5 } } do
    leap.request('Avatar', { op = 'teleport', position = position })
    leap.request('Avatar', { op = 'say', text = `Nice to meet you, {chat:wait().from}.` })
    fiber.sleep(0.1)
end

print('ended up at', table.concat(leap.request('Avatar', { op = 'getPosition' }).position, ', '))
