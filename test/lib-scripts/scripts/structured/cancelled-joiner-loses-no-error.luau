local fiber = require 'fiber'
local joiner
local bad = fiber.launch('bad', function()
    fiber.yield()
    fiber.launch('canceller', fiber.cancel, joiner)
    error('must not vanish', 0)
end)
joiner = fiber.launch('joiner', fiber.join, bad)
print(pcall(fiber.run))
--[[ stdout
false	must not vanish
]]
