--!strict
-- A first-in, first-out queue that never blocks.
-- Invariant: the items are `_items[_head]` to `_items[_tail]`, and the slots before them keep nothing alive.
local classes = require 'scheduler/classes'

export type Queue = { _items: { any }, _head: number, _tail: number }

-- With more used slots than this, and more than there are items, the items move to a fresh list.
local MAX_USED_SLOTS = 1024

local Queue = classes.define()

function Queue.new(class: any): Queue
    return classes.instantiate(classes.receiver(class, Queue), { _items = {}, _head = 1, _tail = 0 })
end

function Queue.IsEmpty(self: Queue): boolean
    return self._head > self._tail
end

function Queue.Enqueue(self: Queue, item: any)
    local tail = self._tail + 1
    self._items[tail] = item
    self._tail = tail
end

function Queue.Dequeue(self: Queue): any
    local items, head, tail = self._items, self._head, self._tail
    if head > tail then
        return nil
    end
    local item = items[head]
    items[head] = false
    if head > MAX_USED_SLOTS and head * 2 > tail then
        self._items, self._head, self._tail = table.move(items, head + 1, tail, 1, {}), 1, tail - head
    elseif head == tail then
        self._head, self._tail = 1, 0
    else
        self._head = head + 1
    end
    return item
end

return Queue
