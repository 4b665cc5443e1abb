local fiber = require 'fiber'
local _, message = pcall(coroutine.wrap(function()
    fiber.wait()
end))
print(string.match(message, '^deadlock'), string.match(message, 'use fiber.launch'))
--[[ stdout
deadlock	use fiber.launch
]]
