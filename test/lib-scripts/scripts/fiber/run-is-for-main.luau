local fiber = require 'fiber'
fiber.launch('other', function()
    print((pcall(fiber.run)))
end)
--[[ stdout
false
]]
