local fiber = require 'fiber'
local function nap()
    fiber.sleep(1)
end
fiber.launch('sleeper', nap)
fiber.yield()
fiber.launch('new', nap)
local function line(place)
    return place and string.match(place, '%d+$')
end
for _, record in fiber.list() do
    print(
        record.name,
        record.status,
        record.waiting_in,
        line(record.where),
        line(record.launched_at),
        record.switches
    )
end
--[[ stdout
main	running	nil	11	nil	2
sleeper	waiting	fiber.sleep	3	5	1
new	ready	nil	7	7	0
]]
