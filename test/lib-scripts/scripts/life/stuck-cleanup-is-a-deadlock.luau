-- error: ^deadlock: [^]*daemon waits in fiber.wait
local fiber = require 'fiber'
fiber.daemon('daemon', function()
    fiber.defer(function()
        print('the other cleanup runs')
    end)
    fiber.defer(fiber.wait)
    fiber.wait()
end)
fiber.yield()
--[[ stdout
the other cleanup runs
]]
