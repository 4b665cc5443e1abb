--!strict
-- A `WaitQueue` that can be closed with an error for its readers.
-- Invariant: the items that were queued before the error still come out first.
local WaitQueue = require 'WaitQueue'
local classes = require 'scheduler/classes'

local ErrorQueue = classes.define(WaitQueue)
ErrorQueue.__len, ErrorQueue.__iter = WaitQueue.__len, WaitQueue.__iter

local close = WaitQueue.close

function ErrorQueue.Error(self: WaitQueue.WaitQueue, problem: any)
    self._error = { problem }
    close(self)
end

return ErrorQueue
