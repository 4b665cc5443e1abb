local fiber = require 'fiber'
local function launch(name)
    local thread = fiber.daemon(name, fiber.wait)
    print(fiber.get_name(thread))
    return thread
end
launch('job')
local chosen = launch('job2')
launch('job')
fiber.cancel(chosen)
fiber.yield()
launch('job')
launch('job2')
--[[ stdout
job
job2
job3
job2
job22
]]
