local fiber = require 'fiber'
local good, bad =
    fiber.launch('good', function()
        return 1, nil
    end), fiber.launch('bad', error, 'failed', 0)
local cancelled = fiber.launch('victim', fiber.wait)
print(pcall(fiber.yield))
fiber.cancel(cancelled)
print(fiber.join(good))
print(pcall(fiber.join, bad))
print(string.match(select(2, pcall(fiber.join, cancelled)), "fiber 'victim': it was cancelled"))
--[[ stdout
false	failed
1	nil
false	failed
fiber 'victim': it was cancelled
]]
