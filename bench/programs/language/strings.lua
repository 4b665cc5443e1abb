-- Strings: writing a log, reading it back with patterns, filling a template, and work by the byte.
local methods = { 'GET', 'POST', 'PUT', 'DELETE' }
local lines = {}
for i = 1, 8000 do
    local path = '/shop/item_' .. i % 97 .. '?page=' .. i % 13 .. '&sort=price'
    lines[i] = string.format('%02d:%02d %s %s %d  ', i % 24, i % 60, methods[i % 4 + 1], path, 200 + i % 5)
end
local log = table.concat(lines, '\n')

local function trim(text)
    return text:match('^%s*(.-)%s*$')
end

local function titleCase(text)
    return (
        text:gsub('(%a)(%w*)', function(first, rest)
            return first:upper() .. rest:lower()
        end)
    )
end

local function checksum(text)
    local sum = 0
    for i = 1, #text do
        sum = (sum * 31 + text:byte(i)) % 65521
    end
    return sum
end

local total = 0
for line in log:gmatch('[^\n]+') do
    local hour, method, url, status = trim(line):match('^(%d+):%d+ (%u+) (%S+) (%d+)$')
    local mark = url:find('?', 1, true)
    local fields = { method = method, path = url:sub(1, mark - 1) }
    for key, value in url:sub(mark + 1):gmatch('(%w+)=(%w+)') do
        fields[key] = value
    end
    local sentence = ('$method of $path, page $page by $sort'):gsub('%$(%w+)', fields)
    total = total + checksum(titleCase(sentence)) + tonumber(hour) + tonumber(status)
end
assert(total == 262730064, 'wrong result')
