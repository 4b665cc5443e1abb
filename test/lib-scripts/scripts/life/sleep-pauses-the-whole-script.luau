local fiber = require 'fiber'
fiber.launch('other', function()
    fiber.sleep(1)
    print('other', fiber.now())
end)
fiber.yield()
sleep(5)
LL.check_stop()
print('main', fiber.now(), os.clock())
--[[ stdout
main	5	5
other	5
]]
