-- log: ^warning: second\n  in fiber 'b'
local fiber = require 'fiber'
print(pcall(fiber.scope, function(scope)
    scope:launch('b', function()
        fiber.defer(function()
            error('second', 0)
        end)
        fiber.wait()
    end)
    scope:launch('a', error, 'first', 0)
end))
--[[ stdout
false	first
]]
