coroutine.yield('before any fiber')
require('fiber').launch('other', function()
    print(1)
    coroutine.yield()
    print(3)
end)
coroutine.yield()
print(2)
--[[ stdout
1
2
3
]]
