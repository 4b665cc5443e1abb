--!strict
-- A request blocks only the fiber that makes it.
-- This page serves the API: try leaphelp('Weather').
local fiber = require 'fiber'
local leap = require 'leap'
local WaitQueue = require 'WaitQueue'

local cities = leap.request('Weather', { op = 'cities' })
local reports = WaitQueue()

fiber.launch('announcer', function()
    for report in reports do
        print(report)
        fiber.sleep(0.1)
    end
end)

local function ask(city: string)
    local request = { op = 'forecast', city = city }
    local reply = leap.request('Weather', request)
    reports:Enqueue(`{city}: {reply.sky}, {reply.degrees} °C`)
end

-- A scope returns when all of its fibers have ended.
fiber.scope(function(scope)
    for _, city in cities.names do
        scope:launch(city, ask, city)
        fiber.sleep(0.08)
    end
end)
reports:close()
