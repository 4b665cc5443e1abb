local WaitQueue, sync = require 'WaitQueue', require 'sync'
local lock, queue = sync.Lock(), WaitQueue()
lock:acquire()
for _, record in { lock._holder, queue._readers } do
    print(record.constructor, record.__proto__, record.rare, record.next, record.read)
    print((pcall(function()
        record.status = 'dead'
    end)))
end
queue._readers = print
print((pcall(queue.Dequeue, queue)), (pcall(queue.Enqueue, queue, 1)))
--[[ stdout
nil	nil	nil	nil	nil
false
nil	nil	nil	nil	nil
false
false	false
]]
