local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local q = WaitQueue()
for i = 1, 3 do
    fiber.launch('reader', function()
        print(i, q:Dequeue())
    end)
end
fiber.launch('closer', q.close, q)
--[[ stdout
1	nil
2	nil
3	nil
]]
