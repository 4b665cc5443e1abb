-- Each request blocks its own fiber only; replies come back in the order they finish.
local fiber, leap = require 'fiber', require 'leap'
for _, job in { { 'slow', 300 }, { 'quick', 20 }, { 'middle', 150 } } do
    fiber.launch(job[1], function()
        print(leap.request('Slow', { op = 'echo', text = job[1] .. ' é✓', ms = job[2] }).text)
    end)
end
print(leap.request('Probe', { op = 'double', n = 21 }).data)
--[[ stdout
42
quick é✓
middle é✓
slow é✓
]]
