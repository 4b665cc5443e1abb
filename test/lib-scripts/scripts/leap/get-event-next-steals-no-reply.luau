local fiber, leap = require 'fiber', require 'leap'
fiber.launch('listener', function()
    print((select(2, LL.get_event_next())))
end)
fiber.yield()
print(leap.request('Probe', { op = 'double', n = 1 }).data)
LL.post_on(leap.replypump(), 'news')
--[[ stdout
2
news
]]
