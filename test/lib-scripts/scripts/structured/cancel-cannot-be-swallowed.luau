local fiber = require 'fiber'
local stubborn = fiber.launch('stubborn', function()
    fiber.defer(function()
        print('cleanup two')
    end)
    fiber.defer(function()
        fiber.sleep(5)
        print('cleanup one')
    end)
    local ok, problem = pcall(fiber.sleep, 1000)
    print(ok, problem == fiber.cancelled)
    fiber.sleep(1)
    print('never')
end)
fiber.sleep(1)
fiber.cancel(stubborn)
fiber.cancel(fiber.launch('unborn', print, 'never'))
--[[ stdout
false	true
cleanup one
cleanup two
]]
