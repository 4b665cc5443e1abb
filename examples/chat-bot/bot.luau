--!strict
-- A chat bot: it listens to the pump `Chat`, answers commands, and reminds people with a timer.
--
--   raffia --host examples/chat-bot/room.mjs examples/chat-bot/bot.luau
local leap = require 'leap'
local timers = require 'timers'

type Message = { from: string, text: string }

local function say(text: string)
    leap.request('Room', { op = 'say', from = 'bot', text = text })
end

local messages = leap.WaitFor(0, 'messages')
function messages:filter(pump: string, message: Message): Message?
    return if pump == 'Chat' and message.from ~= 'bot' then message else nil
end
leap.request(leap.cmdpump(), { op = 'listen', source = 'Chat', listener = 'bot' })
leap.request('Room', { op = 'join' })

while true do
    local message: Message = messages:wait()
    local seconds, subject = string.match(message.text, '^!remind (%d+) (.+)$')
    if seconds then
        say(`will do, {message.from}`)
        timers.Timer(tonumber(seconds), function()
            say(`{message.from}, time for {subject}`)
        end)
    elseif message.text == '!ping' then
        say('pong')
    elseif message.text == '!quit' then
        break
    end
end

-- A reminder that is still due keeps the script alive.
messages:close()
