local fiber = require 'fiber'
local waiting = task.spawn(function()
    fiber.defer(function()
        print('cleaned up')
    end)
    pcall(task.wait, 100)
    print('never')
end)
local delayed = task.delay(100, coroutine.create(print), 'never')
task.cancel(waiting)
task.cancel(delayed)
task.cancel(waiting)
print(coroutine.status(waiting), coroutine.status(delayed), fiber.run(), fiber.now())
--[[ stdout
cleaned up
dead	dead	nil	0
]]
