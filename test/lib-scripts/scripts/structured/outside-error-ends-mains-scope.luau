local fiber = require 'fiber'
fiber.launch('bad', function()
    fiber.sleep(1)
    error('outside', 0)
end)
print(pcall(fiber.scope, function()
    fiber.defer(function()
        print('child cleaned up')
    end)
    fiber.wait()
end))
--[[ stdout
child cleaned up
false	outside
]]
