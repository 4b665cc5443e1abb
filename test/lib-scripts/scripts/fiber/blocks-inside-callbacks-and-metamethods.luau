local fiber = require 'fiber'
local function slow(value)
    fiber.sleep(1)
    return value
end
local proxy = setmetatable({}, {
    __index = function(_, key)
        return slow(key)
    end,
    __newindex = function(_, key)
        print(slow(key))
    end,
    __call = function(_, value)
        return slow(value)
    end,
    __iter = function()
        return slow(function(_, last)
            return slow(if last then nil else 'iter')
        end)
    end,
})
print(pcall(slow, 'pcall'))
print(xpcall(slow, print, 'xpcall'))
print(proxy.index, proxy('call'))
proxy.newindex = true
for item in proxy do
    print(item)
end
local list = { 3, 1, 2 }
table.sort(list, function(a, b)
    return slow(a < b)
end)
print(
    table.concat(list),
    string.gsub('ab', '.', function(c)
        return slow(c .. c)
    end)
)
print(pcall(table.sort, list, coroutine.yield))
--[[ stdout
true	pcall
true	xpcall
index	call
newindex
iter
123	aabb	2
false	attempt to yield across metamethod/C-call boundary
]]
