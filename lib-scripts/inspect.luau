--!strict
-- Shows any value as text for people: a list on one line, then the other keys sorted, one to a line.
-- Invariant: it runs no metamethod, and shows each table's contents once, so it ends on any value.

export type Options = { depth: number?, newline: string?, indent: string? }
type Table = { [any]: any }

local RANKS: { [string]: number } =
    { number = 1, boolean = 2, string = 3, table = 4, ['function'] = 5, userdata = 6, thread = 7 }
local LAST_RANK = 8
local ESCAPES: { [string]: string } =
    { ['\a'] = 'a', ['\b'] = 'b', ['\f'] = 'f', ['\n'] = 'n', ['\r'] = 'r', ['\t'] = 't', ['\v'] = 'v' }
local KEYWORDS = string.split(
    'and break do else elseif end false for function if in local nil not or repeat return then true until while',
    ' '
)

local function quote(text: string): string
    local escaped = string.gsub(
        text,
        '()([%c\\])',
        function(position: any, character: string): string
            local letter = if character == '\\' then character else ESCAPES[character]
            if letter then
                return `\\{letter}`
            end
            local isBeforeDigit = string.find(text, '^%d', position + 1)
            local code = string.byte(character)
            return if isBeforeDigit then string.format('\\%03d', code) else `\\{code}`
        end :: any
    )
    if string.find(text, '"', 1, true) and not string.find(text, "'", 1, true) then
        return `'{escaped}'`
    end
    return `"{(string.gsub(escaped, '"', '\\"'))}"`
end

local function isName(key: any): boolean
    return type(key) == 'string'
        and string.find(key, '^[%a_][%w_]*$') ~= nil
        and not table.find(KEYWORDS, key)
end

-- The length of the list part, and the other keys in order.
local function splitKeys(subject: Table): (number, { any })
    local length = 0
    while rawget(subject, length + 1) ~= nil do
        length += 1
    end
    local keys, places = {}, {} :: { [any]: number }
    for key in next, subject do
        if type(key) ~= 'number' or key % 1 ~= 0 or key < 1 or key > length then
            table.insert(keys, key)
            places[key] = #keys
        end
    end
    table.sort(keys, function(a: any, b: any): boolean
        local kind = type(a)
        local difference = (RANKS[kind] or LAST_RANK) - (RANKS[type(b)] or LAST_RANK)
        if difference ~= 0 then
            return difference < 0
        end
        return if kind == 'number' or kind == 'string' then a < b else places[a] < places[b]
    end)
    return length, keys
end

-- How many times each table is referred to. One that is met again gets a number.
local function countReferences(root: any): { [any]: number }
    local counts: { [any]: number }, unvisited = {}, {}
    local function meet(value: any)
        if type(value) == 'table' then
            counts[value] = (counts[value] or 0) + 1
            if counts[value] == 1 then
                table.insert(unvisited, value)
            end
        end
    end
    meet(root)
    while #unvisited > 0 do
        local subject = table.remove(unvisited) :: any
        for key, value in next, subject do
            meet(key)
            meet(value)
        end
        meet(getmetatable(subject))
    end
    return counts
end

local function inspect(root: any, options: Options?): string
    if options ~= nil and type(options) ~= 'table' then
        error(`invalid argument #2 to 'inspect' (table expected, got {typeof(options)})`, 2)
    end
    local given: Options = options or {}
    local depth, newline, indent = given.depth or math.huge, given.newline or '\n', given.indent or '  '
    local references = countReferences(root)
    local numbers: { [any]: number }, lastNumbers: { [string]: number } = {}, {}
    local pieces = {}

    local function put(text: string)
        table.insert(pieces, text)
    end

    local function numberOf(value: any): number
        if not numbers[value] then
            local kind = type(value)
            lastNumbers[kind] = (lastNumbers[kind] or 0) + 1
            numbers[value] = lastNumbers[kind]
        end
        return numbers[value]
    end

    local putValue: (value: any, level: number) -> ()

    local function putTable(subject: any, level: number)
        local length, keys = splitKeys(subject)
        local metatable = getmetatable(subject)
        local hasMetatable = type(metatable) == 'table'
        local lineStart = newline .. string.rep(indent, level + 1)
        put(if references[subject] > 1 then `<{numberOf(subject)}>\{` else '{')
        for index = 1, length do
            put(if index > 1 then ', ' else ' ')
            putValue(rawget(subject, index), level + 1)
        end
        for index, key in keys do
            put(if length + index > 1 then `,{lineStart}` else lineStart)
            if isName(key) then
                put(key)
            else
                put('[')
                putValue(key, level + 1)
                put(']')
            end
            put(' = ')
            putValue(rawget(subject, key), level + 1)
        end
        if hasMetatable then
            put(`{if length + #keys > 0 then ',' else ''}{lineStart}<metatable> = `)
            putValue(metatable, level + 1)
        end
        if #keys > 0 or hasMetatable then
            put(newline .. string.rep(indent, level))
        elseif length > 0 then
            put(' ')
        end
        put('}')
    end

    function putValue(value: any, level: number)
        local kind = type(value)
        if kind == 'string' then
            put(quote(value))
        elseif kind == 'nil' or kind == 'boolean' or kind == 'number' then
            put(tostring(value))
        elseif kind == 'vector' then
            put(`vector({value})`)
        elseif kind ~= 'table' or numbers[value] then
            put(`<{kind} {numberOf(value)}>`)
        elseif level >= depth then
            put('{...}')
        else
            putTable(value, level)
        end
    end

    putValue(root, 0)
    return table.concat(pieces)
end

-- A table, so that `inspect.inspect(value)` works as well as `inspect(value)`.
return setmetatable({ inspect = inspect }, {
    __call = function(_, value: any, options: Options?): string
        return inspect(value, options)
    end,
})
