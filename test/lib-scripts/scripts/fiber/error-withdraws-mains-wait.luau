local fiber, leap = require 'fiber', require 'leap'
local function failSoon()
    fiber.launch('bad', function()
        fiber.sleep(1)
        error('boom', 0)
    end)
end
failSoon()
print(pcall(fiber.sleep, 100))
failSoon()
print(pcall(leap.request, 'Slow', { op = 'echo', text = 'x', ms = 1e6 }))
failSoon()
print(pcall(coroutine.wrap(fiber.wait)))
print(fiber.now(), leap.request('Probe', { op = 'seen' }).aborted)
--[[ stdout
false	boom
false	boom
false	boom
3	1
]]
