-- error: ^runtime: chunk failed\nfiber main
local fiber = require 'fiber'
LL.atexit(function()
    print('atexit')
end)
fiber.defer(function()
    print('main cleaned up')
end)
fiber.launch('worker', function()
    fiber.defer(function()
        print('worker cleaned up')
    end)
    fiber.sleep(1)
    print('never')
end)
fiber.yield()
fiber.launch('unborn', print, 'never')
error('chunk failed', 0)
--[[ stdout
worker cleaned up
main cleaned up
atexit
]]
