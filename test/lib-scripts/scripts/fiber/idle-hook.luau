-- The hook runs only when nothing is ready, and a value from it ends run().
local fiber = require 'fiber'
local sleeper
local calls = 0
fiber.set_idle(function()
    calls += 1
    print('idle', calls)
    if calls == 2 then
        fiber.wake(sleeper)
    end
    if calls >= 3 then
        return 'enough'
    end
    return nil
end)
fiber.launch('sleeper', function()
    sleeper = fiber.running()
    fiber.yield()
    print('waiting')
    fiber.wait()
    print('woken')
    fiber.wait()
    print('woken again')
end)
print(fiber.run())
fiber.wake(sleeper)
print(fiber.run())
--[[ stdout
waiting
idle	1
idle	2
woken
idle	3
enough
woken again
nil
]]
