local Queue = require 'Queue'
local queue = Queue()
print(queue:IsEmpty(), queue:Dequeue())
queue:Enqueue(false)
print(queue:IsEmpty(), queue:Dequeue())
local expected = 0
for i = 1, 10_000 do
    queue:Enqueue(i)
    while i % 7 == 0 and i - expected > 100 do
        expected += 1
        assert(queue:Dequeue() == expected)
    end
end
print(expected, queue:Dequeue())
--[[ stdout
true	nil
false	false
9896	9897
]]
