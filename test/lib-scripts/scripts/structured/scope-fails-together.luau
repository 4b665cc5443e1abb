local fiber = require 'fiber'
print(pcall(fiber.scope, function(scope)
    scope:launch('steady', function()
        fiber.defer(function()
            print('steady cleaned up')
        end)
        fiber.sleep(100)
        print('never')
    end)
    scope:launch('flaky', function()
        fiber.sleep(1)
        error('flaky failed', 0)
    end)
end))
--[[ stdout
steady cleaned up
false	flaky failed
]]
