-- The work of ring, pingpong and launch, on Tarantool's fibers. Prints nanoseconds per operation.
--
--   tarantool tarantool.lua PROGRAM FIBERS [AMOUNT]
local clock, fiber = require 'clock', require 'fiber'

local function launchAll(count, body)
    local fibers = {}
    for i = 1, count do
        fibers[i] = fiber.new(body)
        fibers[i]:set_joinable(true)
    end
    return fibers
end

local function joinAll(fibers)
    for _, launched in ipairs(fibers) do
        assert(launched:join())
    end
end

local programs = {}

function programs.ring(count, switches)
    local done = 0
    local fibers = launchAll(count, function()
        for _ = 1, switches / count do
            done = done + 1
            fiber.yield()
        end
    end)
    local start = clock.monotonic()
    joinAll(fibers)
    assert(done == switches)
    return (clock.monotonic() - start) / switches
end

function programs.pingpong(parked, trips)
    local there, back, gate = fiber.channel(1), fiber.channel(1), fiber.channel(1)
    launchAll(parked, function()
        gate:get()
    end)
    launchAll(1, function()
        for _ = 1, trips do
            back:put(there:get() + 1)
        end
    end)
    fiber.yield()
    local start, value = clock.monotonic(), 0
    for _ = 1, trips do
        there:put(value)
        value = back:get()
    end
    assert(value == trips)
    return (clock.monotonic() - start) / (2 * trips)
end

function programs.launch(count)
    local start, done = clock.monotonic(), 0
    joinAll(launchAll(count, function()
        fiber.yield()
        done = done + 1
    end))
    assert(done == count)
    return (clock.monotonic() - start) / count
end

print(programs[arg[1]](tonumber(arg[2]), tonumber(arg[3])) * 1e9)
os.exit(0)
