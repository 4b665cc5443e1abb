local fiber = require 'fiber'
coroutine.resume(coroutine.create(function()
    fiber.yield()
    error('late', 0)
end))
print(pcall(fiber.run))
--[[ stdout
false	late
]]
