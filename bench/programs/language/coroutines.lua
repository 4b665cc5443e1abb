-- Coroutines: a recursive generator, a pipeline, and many short tasks that take turns.
local function tree(first, last)
    if first > last then
        return nil
    end
    local middle = math.floor((first + last) / 2)
    return { value = middle, left = tree(first, middle - 1), right = tree(middle + 1, last) }
end

local function visit(node)
    if node then
        visit(node.left)
        coroutine.yield(node.value)
        visit(node.right)
    end
end

local function runningSums(source)
    return coroutine.wrap(function()
        local sum = 0
        for value in source do
            sum = (sum + value) % 1000
            coroutine.yield(sum)
        end
    end)
end

local total, root = 0, tree(1, 2000)
for _ = 1, 15 do
    local values = coroutine.wrap(function()
        visit(root)
    end)
    for sum in runningSums(values) do
        total = total + sum
    end
end

local function countDown(steps)
    while steps > 0 do
        steps = steps - coroutine.yield(steps)
    end
    return 0
end

local tasks = {}
for i = 1, 2000 do
    tasks[i] = coroutine.create(countDown)
    assert(coroutine.resume(tasks[i], i % 40 + 1))
end
while #tasks > 0 do
    local unfinished = {}
    for _, current in ipairs(tasks) do
        local _, left = assert(coroutine.resume(current, 1))
        total = total + left
        if coroutine.status(current) ~= 'dead' then
            table.insert(unfinished, current)
        end
    end
    tasks = unfinished
end
assert(total == 15278000, 'wrong result')
