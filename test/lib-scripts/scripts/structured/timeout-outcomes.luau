local fiber = require 'fiber'
print(fiber.timeout(1, function(...)
    return ...
end, 1, nil))
print(pcall(fiber.timeout, 1, error, 'failed', 0))
print(
    fiber.timeout(1, function()
        fiber.defer(function()
            fiber.sleep(2)
        end)
        pcall(fiber.wait)
        return 'swallowed'
    end),
    fiber.now()
)
--[[ stdout
true	1	nil
false	failed
false	3
]]
