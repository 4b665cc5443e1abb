local print, require, globals = print, require, getfenv()
for _, library in { string, coroutine, math, LL, table } do
    table.clear(library)
end
local sameGlobals = getfenv(require('Queue').Enqueue) == globals
for name in globals do
    globals[name] = nil
end
local fiber, leap = require 'fiber', require 'leap'
print(
    sameGlobals,
    fiber.timeout(1, function()
        return leap.request('Probe', { op = 'double', n = 2 }).data
    end)
)
--[[ stdout
true	true	4
]]
