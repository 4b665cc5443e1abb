local fiber = require 'fiber'
local function note(text)
    fiber.defer(function()
        fiber.sleep(1)
        print(text, fiber.now())
    end)
end
local outer = fiber.launch('outer', function()
    note 'outer'
    fiber.timeout(100, function()
        note 'middle'
        fiber.all {
            function()
                note 'inner'
                fiber.wait()
            end,
        }
    end)
    print('never')
end)
fiber.sleep(1)
fiber.cancel(outer)
--[[ stdout
inner	2
middle	3
outer	4
]]
