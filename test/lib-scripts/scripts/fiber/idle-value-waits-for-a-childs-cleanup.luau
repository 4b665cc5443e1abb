local fiber = require 'fiber'
fiber.set_idle(function()
    return 'quit'
end)
print(pcall(fiber.scope, function()
    fiber.defer(function()
        fiber.sleep(1)
        print('cleaned up')
    end)
    fiber.wait()
end))
print(fiber.yield())
print(pcall(fiber.wait))
--[[ stdout
cleaned up
false	fiber.set_idle() interrupted yield() with: quit
false
false	fiber.set_idle() interrupted yield() with: quit
]]
