local fiber, leap = require 'fiber', require 'leap'
local clients = {}
for i = 1, 5 do
    clients[i] = fiber.launch('client', leap.request, 'Slow', { op = 'echo', text = 'x', ms = 1000 })
end
fiber.sleep(0.5)
fiber.cancel(clients[4])
fiber.cancel(clients[5])
fiber.run()
print(leap.request('Probe', { op = 'seen' }).started, fiber.now())
--[[ stdout
3	1
]]
