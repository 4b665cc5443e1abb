-- Deeper than the JavaScript stack allows, and within Luau's 20,000 calls.
local fiber = require 'fiber'
local function dive(n)
    if n == 0 then
        fiber.yield()
        return 0
    end
    return 1 + dive(n - 1)
end
fiber.launch('diver', function()
    print(dive(19_000))
end)
fiber.run()
local function forever()
    return 1 + forever()
end
local ok, message = pcall(forever)
print(ok, string.match(message, 'stack overflow'))
--[[ stdout
19000
false	stack overflow
]]
