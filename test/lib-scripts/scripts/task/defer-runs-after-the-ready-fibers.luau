local fiber = require 'fiber'
fiber.launch('ready', print, 'ready')
task.defer(coroutine.create(print), 'thread')
task.defer(print, 'function')
task.spawn(function()
    print(later('promise'))
end)
print('main')
--[[ stdout
main
ready
thread
function
promise
]]
