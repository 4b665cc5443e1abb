--!strict
-- HTTP requests. Each blocks only the fiber that makes it, and the host checks the permissions.
local members = ...

type Options = { [string]: any }
type Response = {
    ok: boolean,
    statusCode: number,
    statusMessage: string,
    url: string,
    headers: { [string]: string },
    body: string,
}

local http = { resolveUrl = members.resolveUrl }

function http.request(config: string | Options, options: Options?): Response
    if type(config) ~= 'table' then
        return members.request(config, options)
    elseif type(config.url) ~= 'string' then
        error(`http.request: url must be a string, got {typeof(config.url)}`)
    end
    local rest = table.clone(config)
    rest.url = nil
    return members.request(config.url, rest)
end

return http
