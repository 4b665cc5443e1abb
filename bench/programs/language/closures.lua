-- Closures: making them, sharing variables between them, and using them as iterators and callbacks.
local function range(last)
    local current = 0
    return function()
        if current < last then
            current = current + 1
            return current
        end
    end
end

local function map(source, transform)
    return function()
        local value = source()
        return value and transform(value)
    end
end

local function filter(source, accepts)
    return function()
        for value in source do
            if accepts(value) then
                return value
            end
        end
    end
end

local function compose(outer, inner)
    return function(value)
        return outer(inner(value))
    end
end

local function adder(amount)
    return function(value)
        return value + amount
    end
end

local function account()
    local balance = 0
    local function deposit(amount)
        balance = balance + amount
    end
    local function read()
        return balance
    end
    return deposit, read
end

local total = 0
for round = 1, 40000 do
    local deposit, read = account()
    local shifted = map(range(12), compose(adder(round % 100), adder(3)))
    local function isWanted(value)
        return (value + round) % 3 ~= 0
    end
    for value in filter(shifted, isWanted) do
        deposit(value)
    end
    total = total + read()
end
assert(total == 18880000, 'wrong result')
