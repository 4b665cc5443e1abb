local fiber, leap = require 'fiber', require 'leap'
local answer
fiber.launch('poller', function()
    while not answer do
        fiber.yield()
    end
    print(answer)
end)
fiber.launch('client', function()
    answer = leap.request('Slow', { op = 'echo', text = 'delivered', ms = 0 }).text
end)
--[[ stdout
delivered
]]
