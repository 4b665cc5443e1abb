local WaitQueue = require 'WaitQueue'
local Doubling = WaitQueue()
function Doubling:Dequeue()
    local item = WaitQueue.Dequeue(self)
    return item and item * 2
end
local one, other = Doubling:new(), Doubling()
one:Enqueue(1)
one:Enqueue(2)
one:close()
print(#one, #other, #Doubling, other:IsEmpty())
for item in one do
    print(item)
end
--[[ stdout
2	0	0	true
2
4
]]
