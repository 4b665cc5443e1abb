local WaitQueue = require 'WaitQueue'
local q = WaitQueue()
local co = coroutine.create(function()
    print('got', q:Dequeue())
end)
print(coroutine.resume(co))
q:Enqueue('late')
print('end of chunk')
--[[ stdout
true
end of chunk
got	late
]]
