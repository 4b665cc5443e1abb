local fiber = require 'fiber'
local function nest(depth)
    if depth == 0 then
        fiber.defer(function()
            print('innermost')
        end)
        fiber.wait()
    end
    fiber.scope(function()
        nest(depth - 1)
    end)
end
print(fiber.timeout(1, nest, 10000))
print(#fiber.list())
--[[ stdout
innermost
false
1
]]
