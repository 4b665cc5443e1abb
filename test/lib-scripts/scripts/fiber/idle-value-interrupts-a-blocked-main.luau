local fiber = require 'fiber'
fiber.set_idle(function()
    return 'enough'
end)
print(pcall(fiber.wait))
--[[ stdout
false	fiber.set_idle() interrupted yield() with: enough
]]
