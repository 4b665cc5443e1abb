local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local queue = WaitQueue()
local co = coroutine.create(function()
    fiber.defer(function()
        print('cleanup')
    end)
    print('never', queue:Dequeue())
end)
local sleeper = coroutine.create(fiber.sleep)
coroutine.resume(co)
coroutine.resume(sleeper, 100)
fiber.launch('next', function()
    print('next got', queue:Dequeue())
end)
fiber.yield()
queue:Enqueue(1)
print(coroutine.close(co), coroutine.close(sleeper), fiber.run(), fiber.now())
--[[ stdout
cleanup
next got	1
true	true	nil	0
]]
