local source, name = debug.info(require('fiber').wait, 'sn')
print(source, #name)
--[[ stdout
[C]	0
]]
