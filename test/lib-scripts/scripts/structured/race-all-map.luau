local fiber = require 'fiber'
local function after(seconds, value)
    return function()
        fiber.sleep(seconds)
        return value
    end
end
print(fiber.race { after(3, 'slow'), after(1, 'quick') })
print(table.concat(fiber.all { after(2, 'a'), after(1, 'b') }))
local start = fiber.now()
local squares = fiber.map({ 1, 2, 3, 4, 5 }, function(n)
    fiber.sleep(10)
    return n * n
end, 2)
print(table.concat(squares, ' '), math.round(fiber.now() - start))
--[[ stdout
2	quick
ab
1 4 9 16 25	30
]]
