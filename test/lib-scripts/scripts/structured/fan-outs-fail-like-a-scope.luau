local fiber = require 'fiber'
local function fail()
    fiber.sleep(1)
    error('failed', 0)
end
print(pcall(fiber.all, { fiber.wait, fail }))
print(pcall(fiber.race, { fiber.wait, fail }))
print(pcall(fiber.map, { 1, 2, 3 }, function(n, index)
    print(n, index)
    fail()
end, 1))
print(#fiber.all {}, #fiber.map({}, print), #fiber.list())
--[[ stdout
false	failed
false	failed
1	1
false	failed
0	0	1
]]
