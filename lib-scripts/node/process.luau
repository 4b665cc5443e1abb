--!strict
-- The script's own process, and the programs that it runs. The host checks the permissions.
local iterate = require '_lines'

local members = ...

local process = {
    args = members.args,
    cwd = members.cwd,
    os = members.os,
    arch = members.arch,
    exec = members.exec,
    readLine = iterate(members.input),
    -- It holds what is allowed, so a name that it lacks is either not set or refused.
    env = table.freeze(setmetatable(members.variables :: { [string]: string }, {
        __index = function(_, name: any): string?
            return members.readVariable(name)
        end,
    })),
}

function process.lines(): () -> string?
    return process.readLine
end

function process.exit(code: number?): never
    local status = if code == nil then 0 else code
    if type(status) ~= 'number' or status < 0 or status > 255 or status % 1 ~= 0 then
        require('scheduler/checks').refuse(1, 'exit', 'whole number from 0 to 255', code)
    end
    members.stop(status)
    require('kernel').checkStop()
    -- The script was being stopped already, so this is a cleanup. It ends here, and the others still run.
    error(require('fiber').cancelled, 0)
end

return process
