-- error: ^runtime: third
task.spawn(error, 'first', 0)
task.spawn(error, 'second', 0)
print('spawn returned')
print(pcall(task.wait, 5))
print(pcall(later, 1))
task.spawn(error, 'third', 0)
--[[ stdout
spawn returned
false	first
false	second
]]
