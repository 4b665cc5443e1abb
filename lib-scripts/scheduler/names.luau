--!strict
-- Gives each launched fiber a name that no live one has: `job`, `job2`, `job3`.
-- Invariant: a suffix is found without a search among those in use, however many there are.

-- The suffixes of one name: all above `highest` are free, and so are those in the min-heap `freed`.
export type Family = { base: string, highest: number, count: number, isInUse: { boolean }, freed: { number } }
type Named = { name: string, family: Family | false, suffix: number }

-- Only the names that scripts chose themselves: hashing a million made-up ones is most of a launch's cost.
local isChosen: { [string]: boolean } = { main = true }
local families: { [string]: Family } = {}
-- How many chosen names and bases end in a digit. Only those can be the same as a name with a suffix.
local numberedCount = 0

local function isNumbered(name: string): boolean
    local last = string.byte(name, -1) or 0
    return last >= 48 and last <= 57
end

local function isTaken(name: string): boolean
    if isChosen[name] then
        return true
    end
    local base = name
    while isNumbered(base) do
        base = string.sub(base, 1, -2)
        local family = families[base]
        local suffix = family and tonumber(string.sub(name, #base + 1))
        if suffix and family.isInUse[suffix] and base .. suffix == name then
            return true
        end
    end
    return false
end

local function pushFreed(heap: { number }, suffix: number)
    local index = #heap + 1
    while index > 1 and heap[index // 2] > suffix do
        heap[index] = heap[index // 2]
        index //= 2
    end
    heap[index] = suffix
end

local function popLowest(heap: { number }): number
    local lowest, last = heap[1], table.remove(heap) :: number
    local count, index = #heap, 1
    while index * 2 <= count do
        local child = index * 2
        if child < count and heap[child + 1] < heap[child] then
            child += 1
        end
        if heap[child] > last then
            break
        end
        heap[index] = heap[child]
        index = child
    end
    if count > 0 then
        heap[index] = last
    end
    return lowest
end

local function claim(fiber: Named)
    local base = fiber.name
    if not isTaken(base) then
        isChosen[base] = true
        numberedCount += if isNumbered(base) then 1 else 0
        fiber.suffix = 1
        return
    end
    local family = families[base]
    if not family then
        family = { base = base, highest = 1, count = 0, isInUse = { false }, freed = {} }
        families[base] = family
        numberedCount += if isNumbered(base) then 1 else 0
    end
    repeat
        if #family.freed > 0 then
            fiber.suffix = popLowest(family.freed)
        else
            family.highest += 1
            fiber.suffix = family.highest
        end
        fiber.name = base .. fiber.suffix
    until numberedCount == 0 or not isTaken(fiber.name)
    family.isInUse[fiber.suffix] = true
    family.count += 1
    fiber.family = family
end

-- Ignores a fiber that claimed no name.
local function release(fiber: Named)
    local family = fiber.family
    if family then
        fiber.family = false
        family.isInUse[fiber.suffix] = false
        family.count -= 1
        pushFreed(family.freed, fiber.suffix)
        if family.count == 0 then
            families[family.base] = nil
            numberedCount -= if isNumbered(family.base) then 1 else 0
        end
    elseif fiber.suffix == 1 then
        isChosen[fiber.name] = nil
        numberedCount -= if isNumbered(fiber.name) then 1 else 0
    end
end

return { claim = claim, release = release }
