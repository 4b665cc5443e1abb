-- error: ^runtime: second
-- log: first
LL.atexit(function()
    print('runs')
end)
LL.atexit(function()
    error('first', 0)
end)
LL.atexit(function()
    error('second', 0)
end)
--[[ stdout
runs
]]
