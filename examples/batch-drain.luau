--!strict
-- A batch script that launches its work and falls off its end. Every fiber is still run to its end.
--
--   raffia examples/batch-drain.luau 3 1 2
local fiber = require 'fiber'

local finished = 0

LL.atexit(function()
    print(`{finished} of {arg.n} jobs done`)
end)

for index, tenths in { ... } do
    fiber.launch(`job{index}`, function()
        fiber.sleep(assert(tonumber(tenths), `'{tenths}' is not a number`) / 10)
        finished += 1
        print(`{fiber.get_name()} is done`)
    end)
end

print('all jobs are launched')
