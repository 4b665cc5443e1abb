-- A spreadsheet: splits formulas into tokens, parses them, and recalculates after each edit.
local function tokenize(formula)
    local tokens, position = {}, 1
    while position <= #formula do
        local text = formula:match('^%w+', position) or formula:sub(position, position)
        position = position + #text
        if text ~= ' ' then
            table.insert(tokens, text)
        end
    end
    return tokens
end

local PRECEDENCE = { ['+'] = 1, ['-'] = 1, ['*'] = 2, ['/'] = 2, ['%'] = 2 }

local Parser = {}
Parser.__index = Parser

function Parser:take()
    self.position = self.position + 1
    return self.tokens[self.position - 1]
end

function Parser:peek()
    return self.tokens[self.position]
end

function Parser:primary()
    local token = self:take()
    if token == '(' then
        local inner = self:expression(1)
        assert(self:take() == ')', 'missing )')
        return inner
    elseif tonumber(token) then
        return { kind = 'number', value = tonumber(token) }
    elseif self:peek() ~= '(' then
        return { kind = 'cell', name = token }
    end
    local arguments = {}
    while self:take() ~= ')' do
        table.insert(arguments, self:expression(1))
    end
    return { kind = 'call', name = token:lower(), arguments = arguments }
end

function Parser:expression(lowest)
    local left = self:primary()
    while (PRECEDENCE[self:peek()] or 0) >= lowest do
        local operator = self:take()
        local right = self:expression(PRECEDENCE[operator] + 1)
        left = { kind = 'binary', operator = operator, left = left, right = right }
    end
    return left
end

local Sheet = {}
Sheet.__index = Sheet

function Sheet:set(name, formula)
    self.formulas[name] = setmetatable({ tokens = tokenize(formula), position = 1 }, Parser):expression(1)
    self.values = {}
end

function Sheet:get(name)
    if self.values[name] == nil then
        self.values[name] = self:evaluate(self.formulas[name])
    end
    return self.values[name]
end

function Sheet:evaluate(node)
    if node.kind == 'number' then
        return node.value
    elseif node.kind == 'cell' then
        return self:get(node.name)
    elseif node.kind == 'call' then
        local values = {}
        for i, argument in ipairs(node.arguments) do
            values[i] = self:evaluate(argument)
        end
        return math[node.name](table.unpack(values))
    end
    local left, right = self:evaluate(node.left), self:evaluate(node.right)
    if node.operator == '+' then
        return left + right
    elseif node.operator == '-' then
        return left - right
    elseif node.operator == '*' then
        return left * right
    elseif right == 0 then
        error({ code = 'DIV/0' })
    end
    return node.operator == '/' and left / right or left % right
end

local ROWS = 500
local sheet = setmetatable({ formulas = {}, values = {} }, Sheet)
sheet:set('C0', '0')
for row = 1, ROWS do
    sheet:set('A' .. row, tostring(row * 37 % 101))
    sheet:set('B' .. row, (('MAX(A# * 3 - 40, (A# + 7) % 13, 5)'):gsub('#', row)))
    sheet:set('C' .. row, string.format('(C%d + B%d * 2) %% 1000', row - 1, row))
    sheet:set('D' .. row, (('FLOOR(C# / (A# % 25)) + MIN(B#, 100)'):gsub('#', row)))
end

local total = 0
for edit = 1, 40 do
    sheet:set('A' .. edit * 11, edit .. ' * 2 + 1')
    for row = 1, ROWS do
        local isOk, value = pcall(sheet.get, sheet, 'D' .. row)
        total = total + (isOk and value or #value.code)
    end
end
assert(total == 2809058, 'wrong result')
