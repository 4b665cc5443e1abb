-- error: ^runtime: \S+:8: attempt to index nil with 'total'\nfiber invoice, launched at \S+:10\n\S+:8 function sum$

local fiber = require 'fiber'
LL.atexit(function()
    print('atexit ran')
end)
local function sum(order)
    return order.total
end
fiber.launch('invoice', sum, nil)
--[[ stdout
atexit ran
]]
