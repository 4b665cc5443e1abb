local isDone = false
task.delay(1, function()
    isDone = true
end)
print(task.wait())
repeat
    task.wait()
until isDone
print(math.round(os.clock()))
--[[ stdout
0
1
]]
