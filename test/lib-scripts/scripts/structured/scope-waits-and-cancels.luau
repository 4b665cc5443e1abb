local fiber = require 'fiber'
local kept
print(fiber.scope(function(scope)
    kept = scope
    scope:launch('child', function()
        fiber.sleep(2)
        print('child done')
    end)
    return 'results', 2
end))
print(fiber.scope(function(scope)
    scope:launch('child', fiber.wait)
    fiber.sleep(1)
    scope:cancel()
    return 'cancelled'
end))
print(string.match(select(2, pcall(kept.launch, kept, 'late', print)), 'its scope has finished'))
--[[ stdout
child done
results	2
cancelled
its scope has finished
]]
