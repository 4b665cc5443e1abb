local leap = require 'leap'
local function isLast(reply)
    return reply.n == 2
end
for reply in leap.generate('Slow', { op = 'count', to = 2 }, isLast) do
    print(reply.n)
end
local nextReply = coroutine.wrap(leap.generate)
print(nextReply('Slow', { op = 'count', to = 2 }, isLast).n, nextReply().n, nextReply())
print(pcall(leap.generate(leap.replypump(), { error = 'bad' }).next))
--[[ stdout
1
2
1	2
false	bad
]]
