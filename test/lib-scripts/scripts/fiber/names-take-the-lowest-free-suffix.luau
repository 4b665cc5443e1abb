local fiber = require 'fiber'
local function start(name)
    return fiber.launch(name, fiber.wait)
end
local function finish(f)
    fiber.cancel(f)
    fiber.yield()
end
local all = { start 'job', start 'job3', start 'job', start 'job', start 'job4', start 'main' }
for _, f in all do
    print(fiber.get_name(f))
end
finish(all[3])
finish(all[1])
all[1], all[3] = start 'job', start 'job'
print(fiber.get_name(all[1]), fiber.get_name(all[3]))
for _, f in all do
    finish(f)
end
print(fiber.get_name(fiber.launch('job4', function() end)))
--[[ stdout
job
job3
job2
job4
job42
main2
job	job2
job4
]]
