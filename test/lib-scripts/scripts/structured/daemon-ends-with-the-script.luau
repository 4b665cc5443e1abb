local fiber = require 'fiber'
fiber.daemon('heartbeat', function()
    fiber.defer(function()
        print('heartbeat stopped')
    end)
    while true do
        fiber.sleep(2)
        print('beat')
    end
end)
fiber.launch('work', function()
    fiber.sleep(5)
    print('work done')
end)
--[[ stdout
beat
beat
work done
heartbeat stopped
]]
