local fiber = require 'fiber'
local WaitQueue = require 'WaitQueue'
local work = WaitQueue:new()
for _, name in { 'first', 'second', 'third' } do
    fiber.launch(name, function()
        for _ = 1, 2 do
            print(name, work:Dequeue())
        end
    end)
end
fiber.launch('producer', function()
    for i = 1, 6 do
        work:Enqueue(i)
        fiber.yield()
    end
end)
--[[ stdout
first	1
second	2
third	3
first	4
second	5
third	6
]]
