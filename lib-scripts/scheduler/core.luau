--!strict
-- The fibers of one script. Their records, the ready queue and the loop are native: see src/script/scheduler.
-- Invariant: a blocking call expects to be woken early, and checks again.
--
-- No built-in module is ever paused by a time slice, so the host never sees an operation half done. The
-- functions that the core calls back (`withdraw`, `accept`, `onEnd`, `wake`) must not block or call the script.

-- An error together with the fiber and the traceback that it came from. Only the kernel looks inside.
export type Failure = any
-- Fibers that wait in turn. It is also their blocker.
export type Waiters = any

-- What a fiber waits in. It stays set until the fiber runs again.
export type Blocker = {
    what: string,
    -- Undoes the wait if the fiber is interrupted, or (`isFinal`) will never run again.
    withdraw: ((blocker: any, isFinal: boolean) -> ())?,
    -- Whether the fiber goes on waiting after `withdraw`, and then calls `checkpoint` itself.
    isPatient: boolean?,
}

-- Whoever answers for a fiber. `accept` returns whether it takes on the fiber's failure.
export type Owner = {
    accept: (owner: any, failure: Failure) -> boolean,
    onEnd: (owner: any, fiber: Fiber) -> (),
}

-- It can be read but not written.
export type Fiber = {
    -- What scripts know it by, and what runs now: its body, and later each of its cleanups.
    handle: thread | 'main',
    thread: thread,
    kind: 'main' | 'launched' | 'child' | 'adopted' | 'hook',
    status: 'running' | 'ready' | 'waiting' | 'parked' | 'dead',
    name: string,
    -- How many turns it has been given.
    switches: number,
    -- While its blocking calls must raise, how many have done so.
    trouble: number?,
    -- Whether `run` waits for it.
    isAwaited: boolean,
    isCancelled: boolean,
    isEnding: boolean,
    results: { any },
    failure: Failure?,
}

return require('kernel').openCore()
