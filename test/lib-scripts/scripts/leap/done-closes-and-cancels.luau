local fiber, leap = require 'fiber', require 'leap'
local waitFor = leap.WaitFor()
fiber.launch('listener', function()
    print('closed', waitFor:wait())
end)
fiber.launch('client', function()
    print(select(2, pcall(leap.request, 'Slow', { op = 'echo', text = 'x', ms = 1e6 })) == fiber.cancelled)
end)
fiber.launch('sleeper', fiber.sleep, 100)
fiber.launch('quitter', leap.done)
print(fiber.run())
print(fiber.run())
print(pcall(fiber.wait))
LL.atexit(function()
    print(leap.request('Probe', { op = 'seen' }).aborted, fiber.now())
end)
--[[ stdout
done
closed	nil
true
done
false	fiber.set_idle() interrupted yield() with: done
1	0
]]
