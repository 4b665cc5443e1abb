local leap = require 'leap'
local list = leap.request('Probe', { op = { { 'double', { n = 1 } }, { 'double', { n = 5 } } } })
print(list.data[1], list.data[2])
local map = leap.request('Probe', { op = { double = { n = 4 } } })
print(map.double)
--[[ stdout
2	10
8
]]
