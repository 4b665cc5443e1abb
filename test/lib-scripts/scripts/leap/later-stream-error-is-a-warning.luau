-- log: too many\n  .*later-stream
local leap = require 'leap'
leap.eventstream('Slow', { op = 'count', to = 100 }, function(reply)
    print(reply.n)
    assert(reply.n < 2, 'too many')
end)
--[[ stdout
1
2
]]
