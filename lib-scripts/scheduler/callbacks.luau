--!strict
-- Runs a function as a new fiber on the host's behalf.
-- Invariant: its results or its error go to the host, and never to `main`.
local core = require 'scheduler/core'
local kernel = require 'kernel'

local function accept(): boolean
    return true
end

local function onEnd(owner: any, fiber: core.Fiber)
    kernel.answerCallback(owner.callback, fiber.failure, not fiber.isCancelled and fiber.results)
end

local function launch(callback: any, name: string, fn: any, ...: any)
    local fiber = core.spawn('launched', name, false, fn, ...)
    fiber.owner = { accept = accept, onEnd = onEnd, callback = callback } :: any
    core.setAwaited(fiber, true)
end

return { launch = launch }
