local timers = require 'timers'
local never = timers.Timer(500, function()
    print('never')
end)
print(never:isRunning(), never:cancel(), never:isRunning(), never:cancel())
timers.Timer(30, function()
    print('thirty')
end)
local ticks = 0
timers.Timer(12, function()
    ticks += 1
    print('tick', ticks)
    return ticks == 3 or nil
end, true)
local own = timers.Timer(5)
function own:tick()
    print('five')
end
timers.Timer(20, 'wait')
print('twenty')
--[[ stdout
true	true	false	false
five
tick	1
twenty
tick	2
thirty
tick	3
]]
