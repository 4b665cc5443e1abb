--!strict
-- Hands functions to its host, which calls them after this chunk has ended.
local fiber = require 'fiber'

type Order = { amount: number }

local total = 0

local function welcome(_order: Order)
    print('our first customer!')
    off_order(welcome)
end

on_order(welcome)
on_order(function(order: Order)
    fiber.sleep(0.01)
    total += order.amount
    print(`booked {order.amount}`)
end)

function takings(): number
    return total
end

LL.atexit(function()
    print('shop closed')
end)
