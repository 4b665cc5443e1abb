--!strict
-- A fiber that is too late is cancelled, and so is its
-- request. Its cleanups still run.
local fiber = require 'fiber'
local leap = require 'leap'

local function sky(city: string): string
    fiber.defer(function()
        print(`  done with {city}`)
    end)
    local request = { op = 'forecast', city = city }
    return leap.request('Weather', request).sky
end

print('Quito in 0.5 s:', fiber.timeout(0.5, sky, 'Quito'))
print('Nairobi in 0.3 s:', fiber.timeout(0.3, sky, 'Nairobi'))

local winner, first = fiber.race {
    function()
        return sky('Kyoto')
    end,
    function()
        return sky('Lima')
    end,
}
print(`number {winner} wins the race, with {first}`)
