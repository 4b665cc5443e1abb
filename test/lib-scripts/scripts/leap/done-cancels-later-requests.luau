local fiber, leap = require 'fiber', require 'leap'
local asker = fiber.launch('asker', function()
    fiber.wait()
    print(pcall(leap.request, 'Slow', { op = 'echo', text = 'late', ms = 1000 }))
end)
leap.done()
print(fiber.run())
fiber.wake(asker)
print(fiber.run())
fiber.yield()
print(fiber.status(asker))
--[[ stdout
done
done
false	fiber.cancelled
dead
]]
