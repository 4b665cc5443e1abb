local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local narrow, other = WaitQueue(2), WaitQueue()
fiber.launch('producer', function()
    for i = 1, 4 do
        narrow:Enqueue(i)
    end
    narrow:close()
end)
fiber.sleep(1)
print(#narrow)
for item in narrow do
    print(item)
end
print(fiber.select({ other }, 5))
fiber.launch('late', function()
    fiber.sleep(2)
    other:Enqueue('news')
end)
local queue, item = fiber.select({ WaitQueue(), other })
print(queue == other, item)
--[[ stdout
2
1
2
3
4
nil
true	news
]]
