-- A game's logic: couriers find their way across a map, tick by tick, and listeners keep the score.
local SIZE = 40
local STEPS = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
local TERRAIN = { { name = 'road', cost = 1 }, { name = 'grass', cost = 2 }, { name = 'swamp', cost = 5 } }

local seed = 7
local function random(limit)
    seed = (seed * 75 + 74) % 65537
    return seed % limit + 1
end

local Heap = {}
Heap.__index = Heap

function Heap:push(item, priority)
    local entries, index = self.entries, #self.entries + 1
    while index > 1 and entries[index // 2].priority > priority do
        entries[index] = entries[index // 2]
        index = index // 2
    end
    entries[index] = { item = item, priority = priority }
end

function Heap:pop()
    local entries = self.entries
    local top, last = entries[1], table.remove(entries)
    local index = 1
    while index * 2 <= #entries do
        local child = index * 2
        if child < #entries and entries[child + 1].priority < entries[child].priority then
            child = child + 1
        end
        if entries[child].priority >= last.priority then
            break
        end
        entries[index], index = entries[child], child
    end
    if #entries > 0 then
        entries[index] = last
    end
    return top.item
end

local map = {}
for y = 1, SIZE do
    map[y] = {}
    for x = 1, SIZE do
        map[y][x] = { x = x, y = y, terrain = TERRAIN[random(#TERRAIN)] }
    end
end

local function findPath(start, goal)
    local frontier = setmetatable({ entries = {} }, Heap)
    local costs, cameFrom, tile = { [start] = 0 }, {}, start
    while tile ~= goal do
        for _, step in ipairs(STEPS) do
            local row = map[tile.y + step[2]]
            local neighbour = row and row[tile.x + step[1]]
            local cost = neighbour and costs[tile] + neighbour.terrain.cost
            if cost and cost < (costs[neighbour] or math.huge) then
                costs[neighbour], cameFrom[neighbour] = cost, tile
                local estimate = math.abs(goal.x - neighbour.x) + math.abs(goal.y - neighbour.y)
                frontier:push(neighbour, cost + estimate)
            end
        end
        tile = frontier:pop()
    end
    local path = {}
    while tile ~= start do
        table.insert(path, 1, tile)
        tile = cameFrom[tile]
    end
    return path
end

local listeners = { moved = {}, delivered = {} }
local function emit(event, ...)
    for _, listener in ipairs(listeners[event]) do
        listener(...)
    end
end

local function work(courier)
    while true do
        local goal = map[random(SIZE)][random(SIZE)]
        for _, tile in ipairs(findPath(courier.tile, goal)) do
            courier.tile = tile
            emit('moved', courier, tile.terrain)
            coroutine.yield()
        end
        emit('delivered', courier, goal)
    end
end

local journal, visits = {}, {}
table.insert(listeners.moved, function(courier, terrain)
    courier.fatigue = courier.fatigue + terrain.cost
    visits[terrain.name] = (visits[terrain.name] or 0) + 1
end)
table.insert(listeners.delivered, function(courier, goal)
    table.insert(journal, string.format('%s reached %d,%d', courier.name, goal.x, goal.y))
end)

local couriers = {}
for i = 1, 12 do
    couriers[i] = { name = 'courier' .. i, tile = map[i][i], fatigue = 0, act = coroutine.wrap(work) }
end
for _ = 1, 300 do
    for _, courier in ipairs(couriers) do
        courier:act()
    end
end
local result = #table.concat(journal, '\n') * 10000 + visits.road + couriers[1].fatigue
assert(result == 27012544, 'wrong result')
