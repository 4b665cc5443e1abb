local Queue, WaitQueue = require 'Queue', require 'WaitQueue'
local Sub = setmetatable({}, { __index = WaitQueue })
local queue = Sub:new()
queue:Enqueue('item')
queue:close()
print(#queue)
for item in queue do
    print(item)
end

-- An object that can be called as a class is no endless iterator for that.
local plain = Queue()
for key, value in plain do
    assert(plain[key] == value)
end
--[[ stdout
1
item
]]
