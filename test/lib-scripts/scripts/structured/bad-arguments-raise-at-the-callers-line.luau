local fiber, sync, leap, WaitQueue = require 'fiber', require 'sync', require 'leap', require 'WaitQueue'
local lock = sync.Lock()
for _, attempt in
    {
        { fiber.sleep, -1 },
        { fiber.sleep, 0 / 0 },
        { fiber.timeout, '1', print },
        { fiber.join, {} },
        { fiber.join, 'main' },
        { fiber.cancel, coroutine.create(print) },
        { fiber.launch, print },
        { fiber.launch, 'a', 1 },
        { fiber.map, {}, print, 0 },
        { fiber.all, { 1 } },
        { fiber.race, {} },
        { fiber.select, { {} } },
        { fiber.defer },
        { lock.release, lock },
        { sync.Semaphore, -1 },
        { WaitQueue, 0.5 },
        { leap.request, 'A', 'text' },
        { leap.request, 'A', { 1 } },
        { task.wait, -1 },
        { task.spawn, 1 },
        { sleep, -1 },
    }
do
    local _, message = pcall(function()
        attempt[1](table.unpack(attempt, 2))
    end)
    local line, text = string.match(message, '^bad[%a-]+.luau:(%d+): (.*)')
    print(if line == tostring(debug.info(1, 'l') - 3) then text else message)
end
--[[ stdout
invalid argument #1 to 'sleep' (number of seconds from 0 up expected, got -1)
invalid argument #1 to 'sleep' (number of seconds from 0 up expected, got nan)
invalid argument #1 to 'timeout' (number of seconds from 0 up expected, got string)
invalid argument #1 to 'join' (fiber expected, got table)
fiber 'main' cannot join itself
invalid argument #1 to 'cancel' (fiber expected, got a coroutine that was not launched)
invalid argument #1 to 'launch' (string expected, got function)
invalid argument #2 to 'launch' (function expected, got 1)
invalid argument #3 to 'map' (whole number from 1 up expected, got 0)
invalid argument #1 to 'all' (item 1 is a number, not a function)
invalid argument #1 to 'race' (a race needs at least one function)
invalid argument #1 to 'select' (item 1 is not a WaitQueue)
invalid argument #1 to 'defer' (function expected, got nil)
cannot release the lock: this fiber does not hold it
invalid argument #1 to 'Semaphore' (whole number from 0 up expected, got -1)
invalid argument #1 to 'WaitQueue' (whole number from 1 up expected, got 0.5)
invalid argument #2 to 'request' (table expected, got string)
a request must be a table with string keys, such as { op = 'name' }
invalid argument #1 to 'wait' (number of seconds from 0 up expected, got -1)
invalid argument #1 to 'spawn' (function or thread expected, got 1)
invalid argument #1 to 'sleep' (number of seconds from 0 up expected)
]]
