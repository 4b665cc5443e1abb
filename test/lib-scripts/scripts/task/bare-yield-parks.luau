print(require 'task' == task)
local thread = task.spawn(function(...)
    print(...)
    print(coroutine.yield())
    print(coroutine.yield())
    task.delay(1, coroutine.running(), 'by delay')
    print(coroutine.yield())
    coroutine.yield()
    print('never')
end, 'started')
task.wait(1)
print(task.spawn(thread, 'by spawn') == thread)
coroutine.resume(thread, 'by hand')
--[[ stdout
true
started
by spawn
true
by hand
by delay
]]
