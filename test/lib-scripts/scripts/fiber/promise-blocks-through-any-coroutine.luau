local fiber = require 'fiber'
fiber.launch('other', print, 'other')
print(coroutine.resume(coroutine.create(function()
    return coroutine.wrap(function()
        return later('value')
    end)()
end)))
--[[ stdout
other
true	value
]]
