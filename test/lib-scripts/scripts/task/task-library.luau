task.defer(print, 'deferred')
task.spawn(function()
    print('spawned')
    print('waited', math.round(task.wait(2)))
end)
task.cancel(task.delay(1, print, 'never'))
task.delay(3, print, 'delayed')
print('end of chunk')
--[[ stdout
spawned
end of chunk
deferred
waited	2
delayed
]]
