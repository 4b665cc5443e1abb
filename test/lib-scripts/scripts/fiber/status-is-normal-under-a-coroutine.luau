local fiber = require 'fiber'
fiber.launch('outer', function()
    local me = fiber.running()
    coroutine.resume(coroutine.create(function()
        print(fiber.status(me), fiber.status(), fiber.get_name(), fiber.running() == coroutine.running())
    end))
    coroutine.wrap(function()
        print(
            fiber.status(me),
            fiber.status(),
            fiber.get_name(),
            fiber.running() == me,
            coroutine.running() == me
        )
    end)()
end)
print(coroutine.running())
--[[ stdout
nil
normal	running	unknown	true
running	running	outer	true	false
]]
