local fiber = require 'fiber'
local start = fiber.now()
local day = fiber.launch('day', function()
    fiber.sleep(86400)
    return 'a day', nil, 3
end)
local bad = fiber.launch('bad', function()
    fiber.sleep(60)
    error('late failure', 0)
end)
print(pcall(fiber.join, bad))
print(fiber.join(day))
print(math.round(fiber.now() - start))
--[[ stdout
false	late failure
a day	nil	3
86400
]]
