-- Caught in main, a fiber's error leaves the other fibers alive.
local fiber = require 'fiber'
fiber.launch('bad', function()
    error({ code = 42 })
end)
fiber.launch('good', function()
    print('good still runs')
end)
local ok, problem = pcall(fiber.yield)
print(ok, problem.code)
--[[ stdout
false	42
good still runs
]]
