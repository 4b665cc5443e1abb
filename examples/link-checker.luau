--!strict
-- Crawls a site, and reports each link that is broken. Links to other sites are checked but not crawled.
--
--   raffia --allow-net examples/link-checker.luau https://example.com/
--
-- With --allow-net=HOST, links to other hosts are skipped. The exit status is 1 if a link is broken.
local fiber = require 'fiber'
local http = require 'http'
local process = require 'process'

local REQUESTS_AT_ONCE = 8
local TIMEOUT = 10

type Link = { url: string, page: string }
type Outcome = { problem: string?, isSkipped: boolean?, links: { string }? }

local start = http.resolveUrl(process.args[1] or '', '') or ''
local site = string.match(start, '^https?://[^/]+/') or ''
if site == '' then
    print_warning('usage: link-checker.luau URL')
    process.exit(2)
end

local function isOnSite(url: string): boolean
    return string.sub(url, 1, #site) == site
end

local function findLinks(html: string, base: string): { string }
    local links = {}
    local withoutComments = string.gsub(html, '<!%-%-.-%-%->', '')
    for name, _, value in string.gmatch(withoutComments, '%s(%a+)%s*=%s*(["\'])(.-)%2') do
        if string.lower(name) == 'href' or string.lower(name) == 'src' then
            local url = http.resolveUrl(base, (string.gsub(value :: string, '&amp;', '&')))
            local page = url and string.match(url, '^https?:[^#]*')
            if page then
                table.insert(links, page)
            end
        end
    end
    return links
end

local function visit(link: Link): Outcome
    local isAnswered, response = pcall(function(): any
        return http.request { url = link.url, timeout = TIMEOUT }
    end)
    if not isAnswered then
        local isRefused = string.find(response, '--allow-net', 1, true) ~= nil
        if isRefused and link.url ~= start then
            return { isSkipped = true }
        end
        return { problem = string.match(response, "http%.request '.-': (.*)") }
    elseif not response.ok then
        return { problem = `{response.statusCode} {response.statusMessage}` }
    end
    local url: string = response.url
    local isPage = string.find(response.headers['content-type'] or '', 'html') ~= nil
    if link.url == start then
        -- The site is where the first request ends up, which may be on https or under www.
        site = string.match(url, '^https?://[^/]+/') or site
    end
    return {
        links = if isPage and isOnSite(url) then findLinks(response.body, url) else nil,
    }
end

local seen = { [start] = true }
local checked, broken, skipped = 0, 0, 0
local level: { Link } = { { url = start, page = 'the command line' } }
while #level > 0 do
    local nextLevel = {}
    for index, outcome in fiber.map(level, visit, REQUESTS_AT_ONCE) do
        local link = level[index]
        if outcome.isSkipped then
            skipped += 1
        else
            checked += 1
        end
        if outcome.problem then
            broken += 1
            print(`{link.url}: {outcome.problem} (from {link.page})`)
        end
        for _, url in outcome.links or {} do
            if not seen[url] then
                seen[url] = true
                table.insert(nextLevel, { url = url, page = link.url })
            end
        end
    end
    level = nextLevel
end

print(`{checked} checked, {broken} broken, {skipped} skipped`)
process.exit(if broken > 0 then 1 else 0)
