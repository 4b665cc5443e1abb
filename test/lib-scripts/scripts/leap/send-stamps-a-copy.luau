local leap = require 'leap'
local data = { n = 1 }
for _, arguments in { { data }, { data, 7 }, { {} }, { 'text' }, { { 'list' } } } do
    leap.send(leap.replypump(), table.unpack(arguments))
    local _, event = LL.get_event_next()
    print(event.reply == leap.replypump(), event.reqid, event.n or event[1] or type(event))
end
print(data.reply, data.reqid)
--[[ stdout
true	nil	1
true	7	1
true	nil	table
false	nil	string
false	nil	list
nil	nil
]]
