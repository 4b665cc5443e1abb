-- log: inbox.* 25 dropped
local leap = require 'leap'
local last = 0
local waitFor = leap.WaitFor(0)
function waitFor:filter(_, n)
    last = n
end
for n = 1, 100_025 do
    LL.post_on(leap.replypump(), n)
end
print(leap.request('Probe', { op = 'double', n = 1 }).data, last)
--[[ stdout
2	100000
]]
