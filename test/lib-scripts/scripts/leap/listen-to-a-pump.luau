local leap = require 'leap'
local chat = leap.WaitFor(0, 'chat')
function chat:filter(pump, data)
    return if pump == 'Chat' then data else nil
end
local function command(request)
    return leap.request(leap.cmdpump(), request)
end
local listening = command { op = 'listen', source = 'Chat', listener = 'me', tweak = true }
print(listening.status, listening.listener ~= 'me')
LL.post_on('Chat', { text = 'hello' })
print(chat:wait().text)
print(command { op = 'stoplistening', source = 'Chat', listener = listening.listener }.status)
print(command { op = 'newpump', name = 'Chat' }.name)
print(command { op = 'getAPIs' }.Timers ~= nil, command { op = 'getAPI', api = 'Timers' }.key)
chat:close()
--[[ stdout
true	true
hello
true
Chat1
true	op
]]
