local fiber, leap = require 'fiber', require 'leap'
local function pages(count)
    return coroutine.wrap(function()
        for page = 1, count do
            coroutine.yield(leap.request(leap.replypump(), { page = page }).page)
        end
    end)
end
fiber.launch('reader', function()
    for page in pages(2) do
        print(fiber.get_name(), page)
    end
end)
fiber.run()
for page in pages(2) do
    print(fiber.get_name(), page)
end
--[[ stdout
reader	1
reader	2
main	1
main	2
]]
