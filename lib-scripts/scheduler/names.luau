--!strict
-- Gives each launched fiber a name that no live one has: `job`, `job2`, `job3`.
-- Invariant: a suffix is found without a search among those in use, however many there are.

-- The suffixes of one name: all above `highest` are free, and so are those in the min-heap `freed`.
export type Family = { base: string, highest: number, inUse: number, freed: { number } }
type Named = { name: string, family: Family | false, suffix: number }

local isTaken: { [string]: boolean } = { main = true }
local families: { [string]: Family } = {}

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
    if isTaken[base] then
        local family = families[base]
        if not family then
            family = { base = base, highest = 1, inUse = 0, freed = {} }
            families[base] = family
        end
        -- A script may have picked a name such as `job2` itself.
        repeat
            if #family.freed > 0 then
                fiber.suffix = popLowest(family.freed)
            else
                family.highest += 1
                fiber.suffix = family.highest
            end
            fiber.name = base .. fiber.suffix
        until not isTaken[fiber.name]
        family.inUse += 1
        fiber.family = family
    else
        fiber.suffix = 1
    end
    isTaken[fiber.name] = true
end

-- Ignores a fiber that claimed no name.
local function release(fiber: Named)
    local family = fiber.family
    if fiber.suffix > 0 then
        isTaken[fiber.name] = nil
    end
    if family then
        fiber.family = false
        family.inUse -= 1
        if family.inUse == 0 then
            families[family.base] = nil
        else
            pushFreed(family.freed, fiber.suffix)
        end
    end
end

return { claim = claim, release = release }
