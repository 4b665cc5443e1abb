local fiber = require 'fiber'
fiber.launch('a', function(...)
    print(select('#', ...), ...)
end, nil, 2, nil)
fiber.launch('b', function(...)
    print(select('#', ...))
end)
fiber.launch(
    'c',
    setmetatable({}, {
        __call = function(_, x)
            print('called', x)
        end,
    }),
    1
)
print('not yet')
--[[ stdout
not yet
3	nil	2	nil
0
called	1
]]
