-- Dictionaries: counting by string key, grouping, sparse numbers and tables as keys, and removal.
local seed = 1
local function random(limit)
    seed = (seed * 75 + 74) % 65537
    return seed % limit + 1
end

local words = {}
for i = 1, 5000 do
    words[i] = 'word' .. i
end

local total = 0
for _ = 1, 10 do
    local counts = {}
    for _ = 1, 25000 do
        local word = words[random(random(#words))]
        counts[word] = (counts[word] or 0) + 1
    end

    local byCount = {}
    for word, count in pairs(counts) do
        byCount[count] = byCount[count] or {}
        byCount[count][word] = true
    end
    for word in pairs(byCount[1]) do
        counts[word] = nil
    end
    for word, count in pairs(counts) do
        total = total + #word * count
    end

    local byId, isOnline = {}, {}
    for _ = 1, 10000 do
        local id = random(3000) * 1009
        local user = byId[id] or { visits = 0 }
        byId[id] = user
        user.visits = user.visits + 1
        isOnline[user] = not isOnline[user] or nil
    end
    for user in pairs(isOnline) do
        total = total + user.visits
    end
end
assert(total == 1836413, 'wrong result')
