-- Plain calls: recursion, several results and varargs.
local function countWays(amount, coins, index)
    if amount == 0 then
        return 1
    elseif amount < 0 or index > #coins then
        return 0
    end
    return countWays(amount - coins[index], coins, index) + countWays(amount, coins, index + 1)
end

local function gcd(a, b)
    if b == 0 then
        return a
    end
    return gcd(b, a % b)
end

local function divide(a, b)
    return math.floor(a / b), a % b
end

local function digitSum(number)
    local total = 0
    while number > 0 do
        local rest, digit = divide(number, 10)
        total, number = total + digit, rest
    end
    return total
end

local function largest(first, ...)
    if select('#', ...) == 0 then
        return first
    end
    return math.max(first, largest(...))
end

local total = countWays(300, { 100, 50, 25, 10, 5, 1 }, 1)
for i = 1, 50000 do
    total = total + largest(gcd(i, 5040), digitSum(i), i % 37, 3)
end
assert(total == 1965608, 'wrong result')
