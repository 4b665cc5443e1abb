--!strict
-- Writes an invoice for each row of a CSV file, and returns its total in cents.
--
--   raffia batch examples/invoices/invoice.luau --each examples/invoices/orders.csv \
--     --allow-write=invoices --out totals.jsonl
--
-- Order 1003 fails, and costs only its own result. Correct it and add --resume: only that row runs again.
local fs = require 'fs'

type Order = { order: string, customer: string, item: string, quantity: string, price: string }

local BULK_QUANTITY = 100
local BULK_DISCOUNT = 0.1

-- Every field of a CSV row is a string.
local function number(column: string, text: string): number
    return tonumber(text) or error(`the {column} must be a number, not '{text}'`, 0)
end

local order: Order = ...
assert(order.order:match '^%d+$', 'the order must be a number, since it names a file')

local quantity, price = number('quantity', order.quantity), number('price', order.price)
local discount = if quantity >= BULK_QUANTITY then BULK_DISCOUNT else 0
local cents = math.round(quantity * price * (1 - discount) * 100)

local lines = {
    `Invoice {order.order} for {order.customer}`,
    string.format('%d x %s at %.2f, less %d%%', quantity, order.item, price, discount * 100),
    string.format('Total: %.2f\n', cents / 100),
}
fs.writeDir 'invoices'
fs.writeFile(`invoices/{order.order}.txt`, table.concat(lines, '\n'))

return { order = order.order, cents = cents }
