local fiber, leap = require 'fiber', require 'leap'
local done = 0
for i = 1, 30 do
    fiber.launch('client', function()
        assert(leap.request('Slow', { op = 'echo', text = `n{i}`, ms = 5 }).text == `n{i}`)
        done += 1
    end)
end
fiber.run()
print(done, leap.request('Probe', { op = 'seen' }).peak)
--[[ stdout
30	3
]]
