local fiber = require 'fiber'
for _, name in { 'a', 'b', 'c' } do
    fiber.launch(name, function()
        fiber.sleep(1)
        print(name)
        fiber.yield()
        print(name)
    end)
end
--[[ stdout
a
b
c
a
b
c
]]
