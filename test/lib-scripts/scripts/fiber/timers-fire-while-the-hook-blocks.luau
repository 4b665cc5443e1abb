local fiber = require 'fiber'
fiber.set_idle(function()
    print('hook')
    LL.get_event_next()
end)
fiber.launch('sleeper', function()
    fiber.sleep(1)
    print(later('promise'))
    fiber.sleep(1)
    print('slept')
end)
--[[ stdout
hook
promise
slept
]]
