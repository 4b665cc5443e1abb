local reply, command = get_event_pumps()
post_on(reply, { n = 1 })
local pump, data = get_event_next()
print(pump == reply, data.n, reply ~= command)
print(arg.n, arg[2], ...)
print(string.match(LL.source_path(), '[^/\\]+$'), LL.abspath('x') == LL.source_dir() .. '/x')
--[[ stdout
true	1	true
2	two	one	two
plain-globals.luau	true
]]
