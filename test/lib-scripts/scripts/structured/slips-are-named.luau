local leap, sync, util = require 'leap', require 'sync', require 'util'
for _, class in { require 'ErrorQueue', require('timers').Timer, sync.Semaphore, leap.WaitFor } do
    print(select(2, pcall(class.new, 1)))
end
print(select(
    2,
    pcall(function()
        util.count(nil)
    end)
))
--[[ stdout
slips-are-named.luau:3: call new with a colon, as in Class:new(...), or call the class itself
slips-are-named.luau:3: call new with a colon, as in Class:new(...), or call the class itself
slips-are-named.luau:3: call new with a colon, as in Class:new(...), or call the class itself
slips-are-named.luau:3: call new with a colon, as in Class:new(...), or call the class itself
slips-are-named.luau:8: invalid argument #1 to 'count' (table expected, got nil)
]]
