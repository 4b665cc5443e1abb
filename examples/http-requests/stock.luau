--!strict
-- One fiber for each item. A request blocks only the fiber that makes it, so they overlap.
local fiber = require 'fiber'
local leap = require 'leap'

local total = 0

for _, item in { 'apples', 'pears', 'plums', 'limes', 'figs', 'dates' } do
    fiber.launch(item, function()
        print(`asking for {item}`)
        local reply = leap.request('Warehouse', { op = 'stock', item = item })
        total += reply.count
        print(`{item}: {reply.count} in stock`)
    end)
end

-- The script ends here, and its fibers are run to their ends before this is called.
LL.atexit(function()
    print(`total: {total}`)
end)
