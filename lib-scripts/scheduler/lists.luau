--!strict
-- Lists whose links are in their members, so that joining or leaving one allocates nothing.
-- Invariant: a member is in one list at most, and `member.list` is that list.
-- Here and in all of the scheduler, an empty field holds `false`: reading a nil field is slower.
-- It is compiled with `hasOnlyRecords`: `a.b` must be a field of a table that has no metatable.

export type Member = { list: any, previous: any, next: any }
export type List = { first: any, last: any }

local function append(list: List, member: Member)
    local last = list.last
    member.list = list
    if last then
        member.previous = last
        last.next = member
    else
        list.first = member
    end
    list.last = member
end

local function prepend(list: List, member: Member)
    local first = list.first
    member.list = list
    if first then
        member.next = first
        first.previous = member
    else
        list.last = member
    end
    list.first = member
end

-- Ignores a member that is in no list.
local function unlink(member: Member)
    local list, previous, following = member.list, member.previous, member.next
    if not list then
        return
    end
    member.list = false
    if previous then
        previous.next = following
        member.previous = false
    else
        list.first = following
    end
    if following then
        following.previous = previous
        member.next = false
    else
        list.last = previous
    end
end

return { append = append, prepend = prepend, unlink = unlink }
