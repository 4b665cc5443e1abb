-- log: 'stubborn' keeps catching its cancellation
local fiber = require 'fiber'
fiber.daemon('stubborn', function()
    fiber.defer(function()
        print('cleaned up')
    end)
    while true do
        pcall(fiber.sleep, 1)
    end
end)
fiber.yield()
--[[ stdout
cleaned up
]]
