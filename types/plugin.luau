--!strict
-- A plugin for luau-lsp, which takes `require 'fiber'` for a file beside the script and knows no search path.
-- It shows the type checker `__require.fiber 'fiber'` instead, which raffia.d.luau declares.
-- Invariant: an edit only turns one name into another, so it is harmless in a string or a comment.

local BUILT_IN = {
    'coro',
    'ErrorQueue',
    'fiber',
    'fs',
    'http',
    'inspect',
    'json',
    'leap',
    'mapargs',
    'printf',
    'process',
    'Queue',
    'sync',
    'task',
    'timers',
    'util',
    'WaitQueue',
}
local ENDINGS = { '.luau', '.lua', '/init.luau', '/init.lua' }
local CALL = '%f[%w_.:]()require()%s*%(?%s*[\'"](%a+)[\'"]'

-- A script's own file comes before the built-in module of its name, except for that file itself.
local function isShadowed(name: string, scriptPath: string): boolean
    local folder = string.match(scriptPath, '^.*[/\\]') or ''
    for _, ending in ENDINGS do
        local path = folder .. name .. ending
        -- It raises if plugins may not read files, or if the script is outside the workspace.
        local isOk, exists = pcall(function()
            return lsp.fs.exists(lsp.Uri.file(path))
        end)
        if isOk and exists and path ~= scriptPath then
            return true
        end
    end
    return false
end

local function transformSource(source: string, context: PluginContext): { TextEdit }?
    local edits: { TextEdit } = {}
    for line, text in string.split(source, '\n') do
        for first, after, name in string.gmatch(text, CALL) :: () -> (any, any, any) do
            if table.find(BUILT_IN, name) and not isShadowed(name, context.filePath) then
                table.insert(edits, {
                    startLine = line,
                    startColumn = first,
                    endLine = line,
                    endColumn = after,
                    newText = `__require.{name}`,
                })
            end
        end
    end
    return edits
end

return { transformSource = transformSource }
