-- log: ^warning: logging-has-a-position.luau:2: low\t3\tnil$
print_warning('low', 3, nil)
local leap = require 'leap'
leap.request(leap.cmdpump(), { op = 'listen', source = 'lua output', listener = 'me' })
LL.print_info(setmetatable({}, {
    __tostring = function()
        return 'shown'
    end,
}))
local pump, text = get_event_next()
print(pump, string.match(text, '%a+$'))
--[[ stdout
lua output	shown
]]
