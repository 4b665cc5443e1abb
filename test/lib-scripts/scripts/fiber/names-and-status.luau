local fiber = require 'fiber'
local seen = {}
for _ = 1, 3 do
    fiber.launch('job', function()
        table.insert(seen, fiber.running())
        print(fiber.get_name(), fiber.status(), fiber.status('main'))
        fiber.wait()
    end)
end
print(fiber.running(), fiber.get_name(), fiber.get_name(coroutine.create(print)))
fiber.yield()
print(fiber.status(seen[1]))
for i = 3, 1, -1 do
    fiber.wake(seen[i])
end
print(fiber.status(seen[1]), (pcall(fiber.wake, seen[1])))
print(fiber.run())
print(fiber.status(seen[1]))
--[[ stdout
main	main	unknown
job	running	ready
job2	running	ready
job3	running	ready
waiting
ready	false
nil
dead
]]
