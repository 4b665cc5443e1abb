local fiber = require 'fiber'
fiber.set_idle(function()
    return false
end)
fiber.launch('stuck', function()
    fiber.defer(function()
        fiber.sleep(1)
        print('cleaned up')
    end)
    fiber.wait()
    print('never')
end)
--[[ stdout
cleaned up
]]
