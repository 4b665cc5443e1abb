local leap = require 'leap'
local reply = leap.try(leap.replypump(), { error = 'partly', data = 3 })
print(reply.error, reply.data, reply.reqid)
print(select(2, pcall(leap.request, leap.replypump(), { error = { code = 5 } })).code)
--[[ stdout
partly	3	1
5
]]
