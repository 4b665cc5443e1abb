--!strict
-- Files and folders. Each call blocks only the fiber that makes it, and the host checks the permissions.
local iterate = require '_lines'

local members = ...
local fs = members.calls

function fs.lines(path: string): () -> string?
    return iterate(members.openLines(path))
end

return fs
