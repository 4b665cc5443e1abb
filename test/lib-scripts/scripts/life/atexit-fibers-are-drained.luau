LL.setdtor('thing', 1, function()
    print('destructor')
end)
LL.atexit(function()
    local fiber = require 'fiber'
    fiber.daemon('daemon', function()
        fiber.defer(function()
            print('daemon ends')
        end)
        fiber.wait()
    end)
    fiber.launch('late', function()
        fiber.sleep(1)
        print('drained', fiber.get_name())
        LL.atexit(function()
            print('registered late')
        end)
    end)
    print(coroutine.running(), fiber.running())
end)
--[[ stdout
nil	main
drained	late
daemon ends
registered late
destructor
]]
