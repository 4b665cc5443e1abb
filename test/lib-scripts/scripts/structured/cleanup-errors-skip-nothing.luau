-- log: second
local fiber = require 'fiber'
print(pcall(
    fiber.join,
    fiber.launch('worker', function()
        fiber.defer(function()
            print('last', fiber.get_name(), fiber.storage().kept)
        end)
        fiber.defer(function()
            error('second', 0)
        end)
        fiber.defer(function()
            error('first', 0)
        end)
        fiber.storage().kept = 'kept'
    end)
))
print(fiber.storage().kept)
--[[ stdout
last	worker	kept
false	first
nil
]]
