--!strict
-- Prints a formatted line, in which `%s` shows any value.
local inspect = require 'inspect'

local function printf(format: string, ...: any)
    local values = table.pack(...)
    for index = 1, values.n do
        local kind = type(values[index])
        if kind ~= 'number' and kind ~= 'string' then
            values[index] = inspect(values[index])
        end
    end
    local isOk, line = pcall(string.format, format, table.unpack(values, 1, values.n))
    if not isOk then
        error(line, 2)
    end
    print(line)
end

return printf
