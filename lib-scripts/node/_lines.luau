--!strict
-- Makes an iterator over the lines that the host reads ahead.
-- Invariant: a line is taken only when it can be returned at once, so a cancel loses none.

type Source = { take: () -> (string | false)?, wait: () -> () }

return function(source: Source): () -> string?
    local take, wait = source.take, source.wait
    return function()
        local line = take()
        while line == false do
            wait()
            line = take()
        end
        return line :: string?
    end
end
