local fiber = require 'fiber'
local leap = require 'leap'
local rest = leap.WaitFor(-1, 'rest')
function rest:filter(pump, data)
    return data
end
local even = leap.WaitFor:new(5, 'even')
function even:filter(pump, data)
    return if data.n % 2 == 0 then data else nil
end
for _, waitfor in { rest, even } do
    fiber.launch(waitfor.name, function()
        local item = waitfor:wait()
        while item do
            print(waitfor.name, item.n)
            item = waitfor:wait()
        end
    end)
end
for n = 1, 4 do
    leap.send(leap.replypump(), { n = n })
end
LL.post_on(leap.replypump(), nil)
print(fiber.run())
--[[ stdout
rest	1
even	2
rest	3
even	4
end
]]
