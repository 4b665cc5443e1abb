--!strict
-- `LL.print_debug`, `LL.print_info` and `LL.print_warning`: `print`, but to the log and with a position.
local kernel = require 'kernel'

local function printerFor(level: string): (...any) -> ()
    return function(...)
        local texts = table.pack(...)
        for index = 1, texts.n do
            texts[index] = tostring(texts[index])
        end
        local where = kernel.callSite()
        kernel.publish(level, `{if where then `{where}: ` else ''}{table.concat(texts, '\t')}`)
    end
end

return {
    print_debug = printerFor('debug'),
    print_info = printerFor('info'),
    print_warning = printerFor('warning'),
}
