local fiber = require 'fiber'
local co = coroutine.create(function(a)
    fiber.wait()
    local b = coroutine.yield('yielded', a)
    fiber.wait()
    error(b, 0)
end)
print(coroutine.resume(co, 1))
print(fiber.status(co), fiber.get_name(co))
print(coroutine.resume(co))
print(coroutine.resume(co, 'mine alone'))
print(coroutine.resume(co))
print(fiber.status(co), fiber.run())
--[[ stdout
true
waiting	unknown
true	yielded	1
true
false	mine alone
dead	nil
]]
