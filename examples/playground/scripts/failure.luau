--!strict
-- No error is lost. This one cancels the other fibers,
-- and says where it happened and in which.
local fiber = require 'fiber'
local leap = require 'leap'

local function report(city: string)
    local request = { op = 'forecast', city = city }
    print(city, leap.request('Weather', request).sky)
end

fiber.launch('north', report, 'Tromsø')
fiber.launch('south', report, 'Nairobi')
fiber.launch('lost', function()
    fiber.sleep(0.4)
    report('Atlantis')
end)
