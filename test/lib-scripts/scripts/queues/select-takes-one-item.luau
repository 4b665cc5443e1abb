local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local a, b = WaitQueue(), WaitQueue()
fiber.launch('selector', function()
    local queue, item = fiber.select({ a, b }, 100)
    print(queue == b, item)
    fiber.yield()
    queue, item = fiber.select({ a, b })
    print(queue == a, item)
end)
fiber.launch('reader', function()
    print('reader', a:Dequeue())
end)
fiber.yield()
b:Enqueue('b')
a:Enqueue('a')
fiber.sleep(1)
a:close()
fiber.run()
print(fiber.now())
--[[ stdout
true	b
reader	a
true	nil
1
]]
