local fiber, leap = require 'fiber', require 'leap'
local fibers = {
    fiber.launch('sleep', function()
        fiber.sleep(1)
        print(fiber.now())
    end),
    fiber.launch('request', function()
        print(leap.request('Slow', { op = 'echo', text = 'reply', ms = 2000 }).text)
    end),
    fiber.launch('promise', function()
        print(later('value'))
    end),
    fiber.launch('timeout', function()
        print(fiber.timeout(3, fiber.wait))
    end),
}
fiber.yield()
for _, f in fibers do
    fiber.wake(f)
end
--[[ stdout
value
1
reply
false
]]
