local fiber = require 'fiber'
fiber.set_idle(function()
    print('the old hook took', LL.get_event_next())
end)
fiber.sleep(1)
local leap = require 'leap'
local events = leap.WaitFor(0)
function events:filter(_, data)
    return data
end
LL.post_on(leap.replypump(), 'hello')
print(events:wait())
--[[ stdout
hello
]]
