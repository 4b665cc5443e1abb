local fiber, leap = require 'fiber', require 'leap'
local proxy = LL.setdtor('resource', { name = 'file' }, function(t)
    print('destructor', t.name)
end)
LL.atexit(function()
    print('registered first', proxy.name, proxy._target.name)
end)
LL.atexit(function()
    print('registered last', leap.request(leap.cmdpump(), { op = 'ping' }).reqid)
end)
fiber.launch('worker', print, 'fiber')
--[[ stdout
fiber
registered last	1
registered first	file	file
destructor	file
]]
