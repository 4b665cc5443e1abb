local fiber = require 'fiber'
fiber.print_all()
fiber.daemon('parked', fiber.wait)
fiber.yield()
fiber.launch('a', function() end)
fiber.launch('b', function() end)
fiber.print_all()
--[[ stdout
Ready fibers: none
Waiting fibers: none
Ready fibers:
  a: ready
  b: ready
Waiting fibers:
  parked: waiting
]]
