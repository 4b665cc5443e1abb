--!strict
-- Keeps the scheduler in step when a script resumes or closes a fiber's thread itself.
-- Invariant: an error in such a turn goes to the resumer alone.
local core = require 'scheduler/core'
local endings = require 'scheduler/endings'
local loop = require 'scheduler/loop'

type Fiber = core.Fiber

local function beforeResume(fiber: Fiber)
    core.unpark(fiber)
    loop.startTurn(fiber)
end

local function afterResume(fiber: Fiber, outcome: loop.Outcome?, detail: any, isErrorTaken: boolean)
    fiber.isReported = fiber.isReported or isErrorTaken
    loop.settle(fiber, outcome, detail)
end

local function beforeClose(fiber: Fiber)
    endings.abandon(fiber)
end

return { afterResume = afterResume, beforeClose = beforeClose, beforeResume = beforeResume }
