local fiber, leap = require 'fiber', require 'leap'
print(pcall(fiber.scope, function()
    fiber.defer(function()
        fiber.sleep(1)
        print('cleaned up')
    end)
    leap.done()
    fiber.wait()
end))
print(fiber.yield())
print(pcall(fiber.wait))
--[[ stdout
cleaned up
false	fiber.set_idle() interrupted yield() with: done
false
false	fiber.set_idle() interrupted yield() with: done
]]
