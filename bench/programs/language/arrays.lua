-- Arrays: a sieve, a merge sort, a product of matrices, and the table library.
local function primesUpTo(limit)
    local isComposite, primes = {}, {}
    for i = 1, limit do
        isComposite[i] = false
    end
    for i = 2, limit do
        if not isComposite[i] then
            table.insert(primes, i)
            for multiple = i * 2, limit, i do
                isComposite[multiple] = true
            end
        end
    end
    return primes
end

local function mergeSort(list, first, last)
    if first == last then
        return { list[first] }
    end
    local middle = math.floor((first + last) / 2)
    local left, right = mergeSort(list, first, middle), mergeSort(list, middle + 1, last)
    local merged, i, j = {}, 1, 1
    while i <= #left or j <= #right do
        if j > #right or (i <= #left and left[i] <= right[j]) then
            merged[#merged + 1] = left[i]
            i = i + 1
        else
            merged[#merged + 1] = right[j]
            j = j + 1
        end
    end
    return merged
end

local function matrix(size, cell)
    local rows = {}
    for i = 1, size do
        rows[i] = {}
        for j = 1, size do
            rows[i][j] = cell(i, j)
        end
    end
    return rows
end

local function multiply(a, b)
    return matrix(#a, function(i, j)
        local sum = 0
        for k = 1, #b do
            sum = sum + a[i][k] * b[k][j]
        end
        return sum
    end)
end

local primes = primesUpTo(200000)
local scrambled = {}
for i, prime in ipairs(primes) do
    scrambled[i] = prime * 7919 % 10007
end
local sorted = mergeSort(scrambled, 1, #scrambled)
table.sort(scrambled, function(a, b)
    return a > b
end)
for _, value in ipairs(sorted) do
    assert(table.remove(scrambled) == value)
end

local weights = matrix(100, function(i, j)
    return (i * j % 11) / 4
end)
local result = #primes + multiply(weights, weights)[17][58] * 16
assert(result == 20972, 'wrong result')
