local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local queue = WaitQueue()
fiber.daemon('feeder', function()
    while true do
        queue:Enqueue(1)
        fiber.yield()
    end
end)
for _, block in
    {
        fiber.yield,
        function()
            queue:Dequeue()
        end,
        function()
            fiber.timeout(1, fiber.yield)
        end,
    }
do
    local function dive(depth)
        if depth > 19_980 then
            block()
        end
        return 1 + dive(depth + 1)
    end
    print(string.match(select(2, pcall(dive, 0)), 'stack overflow'))
end
--[[ stdout
stack overflow
stack overflow
stack overflow
]]
