-- What a Raffia script can call beyond Luau itself, as a definition file for luau-lsp.
-- Invariant: each table type lists exactly the public members of the real thing, one to a line.

type Map = { [string]: any }
-- For parameters. An indexer, as in `{ any }`, would refuse a table whose own type is more exact.
type Table = {}
type Function = (...any) -> ...any

-- fiber

--- A thread, or `'main'`.
export type Fiber = thread | string

export type FiberRecord = {
    name: string,
    status: 'running' | 'ready' | 'waiting' | 'normal',
    waiting_in: string?,
    where: string?,
    launched_at: string?,
    switches: number,
}

export type Scope = {
    --- Adds a child, which the scope waits for.
    launch: (self: Scope, name: string, fn: Function, ...any) -> thread,
    --- Cancels every child, and the scope's own function.
    cancel: (self: Scope) -> (),
}

export type FiberModule = {
    --- Appends a fiber to the ready queue. A name that is in use gets a suffix.
    launch: (name: string, fn: Function, ...any) -> thread,
    --- Launches a fiber that `run` does not wait for.
    daemon: (name: string, fn: Function, ...any) -> thread,
    --- The current fiber: a thread, or `'main'`.
    running: () -> Fiber,
    --- The name of a fiber, by default the current one.
    get_name: (fiber: Fiber?) -> string,
    --- The state of a fiber, by default the current one.
    status: (fiber: Fiber?) -> 'running' | 'ready' | 'waiting' | 'dead' | 'normal' | 'suspended',
    --- Lets every ready fiber have a turn. Returns whether any other is still alive.
    yield: () -> boolean,
    --- Blocks until someone calls `wake`.
    wait: () -> (),
    --- Makes a waiting fiber ready, and raises for any other.
    wake: (fiber: Fiber) -> (),
    --- In `main` only: blocks until the other fibers have ended, or returns the idle hook's value.
    run: () -> any,
    --- Sets the function that is called when no fiber is ready and some wait.
    set_idle: (hook: (() -> ...any)?) -> (),
    --- Blocks this fiber alone.
    sleep: (seconds: number) -> (),
    --- The clock of `sleep`, in seconds. It may be virtual.
    now: () -> number,
    --- Blocks until the fiber has ended. Returns its results, or raises its error.
    join: (fiber: Fiber) -> ...any,
    --- Has the fiber's blocking calls raise `fiber.cancelled`.
    cancel: (fiber: Fiber) -> (),
    --- What a blocking call raises in a cancelled fiber.
    cancelled: unknown,
    --- Runs `cleanup` however the current fiber ends, last registered first.
    defer: (cleanup: () -> ...any) -> (),
    --- Returns `true` and the results of `fn`, or cancels it and returns `false`.
    timeout: (seconds: number, fn: Function, ...any) -> (boolean, ...any),
    --- Returns the results of `body` once all the fibers of the scope have ended.
    scope: (body: (scope: Scope) -> ...any) -> ...any,
    --- Runs the functions at once, and lists their first results.
    all: (functions: { () -> ...any }) -> { any },
    --- Returns the index and the results of the first to end, and cancels the rest.
    race: (functions: { () -> ...any }) -> (number, ...any),
    --- Runs `fn` for each item, `limit` at a time, and lists the first results in order.
    map: <Item>(list: { Item }, fn: (item: Item, index: number) -> ...any, limit: number?) -> { any },
    --- Takes an item from the first queue that has one or is closed. Returns `nil` on timeout.
    select: (queues: Table, seconds: number?) -> (any, any),
    --- A table private to the current fiber.
    storage: () -> { [any]: any },
    --- A record for each live fiber, with what it waits in and where.
    list: () -> { FiberRecord },
    --- Prints the ready fibers and the waiting ones.
    print_all: () -> (),
}

-- Queues. Any instance can serve as a subclass, so a class and its instances have one type.

type QueueMembers = {
    --- Makes an instance, as calling the class does. Any instance can serve as a subclass.
    new: (self: any) -> Queue,
    --- Adds an item at the end.
    Enqueue: (self: any, item: any) -> (),
    --- The oldest item, or `nil`.
    Dequeue: (self: any) -> any,
    --- Whether it has no item.
    IsEmpty: (self: any) -> boolean,
}
export type Queue = typeof(setmetatable({} :: QueueMembers, {} :: { __call: (any) -> Queue }))

type Blocking<Class> = {
    __call: (any, capacity: number?) -> Class,
    __len: (any) -> number,
    __iter: (any) -> (({ any }, any) -> any, { any }),
}

type WaitQueueMembers = {
    --- Makes an instance, as calling the class does. Any instance can serve as a subclass.
    new: (self: any, capacity: number?) -> WaitQueue,
    --- Blocks while the queue is full. Raises once it is closed.
    Enqueue: (self: any, item: any) -> (),
    --- Blocks while the queue is empty. Returns `nil` once it is closed and empty.
    Dequeue: (self: any) -> any,
    --- Whether it has no item.
    IsEmpty: (self: any) -> boolean,
    --- Wakes every waiter. What is queued still comes out.
    close: (self: any) -> (),
}
export type WaitQueue = typeof(setmetatable({} :: WaitQueueMembers, {} :: Blocking<WaitQueue>))

type ErrorQueueMembers = {
    --- Makes an instance, as calling the class does. Any instance can serve as a subclass.
    new: (self: any, capacity: number?) -> ErrorQueue,
    --- Blocks while the queue is full. Raises once it is closed.
    Enqueue: (self: any, item: any) -> (),
    --- Blocks while the queue is empty. Once it is closed and empty, raises its error or returns `nil`.
    Dequeue: (self: any) -> any,
    --- Whether it has no item.
    IsEmpty: (self: any) -> boolean,
    --- Wakes every waiter. What is queued still comes out.
    close: (self: any) -> (),
    --- Closes the queue so that, after the queued items, every `Dequeue` raises `problem`.
    Error: (self: any, problem: any) -> (),
}
export type ErrorQueue = typeof(setmetatable({} :: ErrorQueueMembers, {} :: Blocking<ErrorQueue>))

-- sync

type LockMembers = {
    --- Makes an instance, as calling the class does. Any instance can serve as a subclass.
    new: (self: any) -> Lock,
    --- Blocks until this fiber holds the lock. Raises if it does already.
    acquire: (self: any) -> (),
    --- Only the holder can.
    release: (self: any) -> (),
    --- Returns the results of `fn`, and releases after an error or a cancel too.
    with: (self: any, fn: Function, ...any) -> ...any,
}
export type Lock = typeof(setmetatable({} :: LockMembers, {} :: { __call: (any) -> Lock }))

type SemaphoreMembers = {
    --- Makes an instance, as calling the class does. Any instance can serve as a subclass.
    new: (self: any, permits: number) -> Semaphore,
    --- Blocks until a permit is free, and takes it.
    acquire: (self: any) -> (),
    --- Gives a permit back, to the longest waiter if there is one.
    release: (self: any) -> (),
    --- Returns the results of `fn`, and releases after an error or a cancel too.
    with: (self: any, fn: Function, ...any) -> ...any,
}
export type Semaphore = typeof(setmetatable(
    {} :: SemaphoreMembers,
    {} :: { __call: (any, permits: number) -> Semaphore }
))

type EventMembers = {
    --- Makes an instance, as calling the class does. Any instance can serve as a subclass.
    new: (self: any) -> Event,
    --- Wakes every waiter, and lets later ones pass.
    set: (self: any) -> (),
    --- Makes `wait` block again.
    clear: (self: any) -> (),
    --- Returns at once while the event is set.
    wait: (self: any) -> (),
}
export type Event = typeof(setmetatable({} :: EventMembers, {} :: { __call: (any) -> Event }))

export type SyncModule = {
    --- `Lock()` is held by one fiber at a time.
    Lock: Lock,
    --- `Semaphore(permits)` lets that many fibers in at a time.
    Semaphore: Semaphore,
    --- `Event()` holds fibers until it is set.
    Event: Event,
}

-- task

-- Not `Function | thread`, in which the new solver accepts no function that returns nothing.
type Work<Args...> = ((Args...) -> ...any) | thread

export type TaskModule = {
    --- Runs a function or a suspended thread at once, until it blocks.
    spawn: <Args...>(work: Work<Args...>, Args...) -> thread,
    --- Runs it after the fibers that are ready now.
    defer: <Args...>(work: Work<Args...>, Args...) -> thread,
    --- Runs it after that many seconds.
    delay: <Args...>(seconds: number?, work: Work<Args...>, Args...) -> thread,
    --- Sleeps, and returns the time that passed.
    wait: (seconds: number?) -> number,
    --- Ends the thread where it is, and runs its cleanups.
    cancel: (thread: thread) -> (),
}

-- leap

type WaitForMembers = {
    --- Makes an instance, as calling the class does. Any instance can serve as a subclass.
    new: (self: any, priority: number?, name: string?) -> WaitFor,
    priority: number?,
    name: string,
    --- Yours to define: returns the item to keep, or `nil` or `false` to pass.
    filter: (self: any, pump: string, data: any) -> ...any,
    --- Calls `filter` and then `process`. Returns whether the event is claimed.
    handle: (self: any, pump: string, data: any) -> boolean,
    --- Queues the item for `wait`.
    process: (self: any, item: any) -> (),
    --- Blocks for the next item. Returns `nil` once it is closed.
    wait: (self: any) -> any,
    --- Has it asked about events, in the order of falling `priority`.
    enable: (self: any) -> (),
    --- Has it asked no more, until `enable`.
    disable: (self: any) -> (),
    --- Disables it for good, and wakes its waiters.
    close: (self: any) -> (),
    --- Logs a warning and closes it. Its waiters raise `message`.
    exception: (self: any, message: any) -> (),
    --- Its name.
    tostring: (self: any) -> string,
    -- For the fields and methods of a subclass.
    [string]: any,
}
export type WaitFor = typeof(setmetatable(
    {} :: WaitForMembers,
    {} :: { __call: (any, priority: number?, name: string?) -> WaitFor }
))

type RepliesMembers = {
    reqid: number,
    --- Blocks for the next reply. Returns `nil` after the last.
    next: () -> Map?,
    --- Ends the request, and the host's work for it.
    done: () -> (),
}
export type Replies = typeof(setmetatable(
    {} :: RepliesMembers,
    {} :: { __iter: (any) -> (({ any }, any) -> Map, { any }) }
))

export type LeapModule = {
    --- Blocks this fiber until the reply comes. Raises its `error`, if it has one.
    request: (pump: string, data: Table?) -> Map,
    --- As `request`, but returns a reply with an `error` too.
    try: (pump: string, data: Table?) -> Map,
    --- Posts, and does not wait.
    send: (pump: string, data: any, reqid: any) -> (),
    --- For many replies. A `for` over them ends after the one for which `isLast` is true.
    generate: (pump: string, data: Table?, isLast: ((reply: Map) -> ...any)?) -> Replies,
    --- Blocks for the first reply. Passes each one to `fn`, until that returns a true value.
    eventstream: (pump: string, data: Table?, fn: (reply: Map) -> ...any) -> Map?,
    --- Ends a stream or a generator, and the host's work for it.
    cancelreq: (reqid: number) -> (),
    --- Has `fiber.run` return `'done'` when no fiber is next ready.
    done: () -> (),
    --- The name of the pump on which this script gets its replies.
    replypump: () -> string,
    --- The name of the pump that takes `listen`, `getAPIs` and the other commands.
    cmdpump: () -> string,
    --- Claims events that answer no request.
    WaitFor: WaitFor,
    --- A `WaitFor` that accepts everything.
    WaitForReqid: typeof(setmetatable({} :: WaitForMembers, {} :: { __call: (any, reqid: any) -> WaitFor })),
}

-- timers

-- The string is `'wait'`. Both solvers would refuse that literal in a call through `__call`.
type OnTick = ((event: Map) -> ...any) | string

type TimerMembers = {
    --- Starts a timer, as calling the class does. With no arguments, makes a subclass.
    new: (self: any, seconds: number?, fn: OnTick?, repeats: boolean?) -> Timer,
    id: number?,
    --- Yours to define, for a timer without a function.
    tick: (self: any, event: Map) -> ...any,
    --- Returns whether it was running.
    cancel: (self: any) -> boolean,
    --- Whether it will still be called.
    isRunning: (self: any) -> boolean,
    --- `true` and the seconds, or `false, 0`.
    timeUntilCall: (self: any) -> (boolean, number),
    -- For the fields and methods of a subclass.
    [string]: any,
}
export type Timer = typeof(setmetatable(
    {} :: TimerMembers,
    {} :: { __call: (any, seconds: number?, fn: OnTick?, repeats: boolean?) -> Timer }
))

export type TimersModule = {
    --- Calls a function later, in a fiber of its own. With `repeats`, until it returns a true value.
    Timer: Timer,
}

-- Utilities

export type CoroModule = {
    --- Creates a coroutine and resumes it. Returns the thread and what it yielded.
    launch: (body: Function, ...any) -> (thread, ...any),
    --- Returns what the thread yields or returns, or raises its error.
    resume: (thread: thread, ...any) -> ...any,
    --- Yields; in `main`, resumes each live launched coroutine once.
    yield: (...any) -> ...any,
}

type InspectOptions = { depth: number?, newline: string?, indent: string? }

type InspectMembers = {
    --- Any value as text, with sorted keys.
    inspect: (value: any, options: InspectOptions?) -> string,
}
export type InspectModule = typeof(setmetatable(
    {} :: InspectMembers,
    {} :: { __call: (any, value: any, options: InspectOptions?) -> string }
))

export type MapargsModule = (names: string | { string }, ...any) -> Map
export type PrintfModule = (format: string, ...any) -> ()

export type UtilModule = {
    --- Makes `class(...)` call `class:new(...)`, or `constructor(class, ...)`.
    classctor: (class: any, constructor: Function?) -> any,
    --- Whether `value` is among the values of `list`.
    contains: (list: Table, value: any) -> boolean,
    --- The number of entries, whatever their keys.
    count: (subject: Table) -> number,
    --- Whether it has no entry at all.
    empty: (subject: Table) -> boolean,
    --- Compares tables by their contents, at any depth.
    equal: (a: any, b: any) -> boolean,
    --- `setmetamethods{subject, __call = f}` adds to the metatable of `subject`, or of a new table.
    setmetamethods: (specification: any) -> any,
    --- Makes `module.key` require `path/key` on first use.
    submoduledir: (module: any, path: string) -> any,
}

export type JsonModule = {
    --- JSON text, with sorted keys. `host.null` is `null`.
    encode: (value: any, isPretty: boolean?) -> string,
    --- Each `null` becomes `nullValue`.
    decode: (text: string, nullValue: any) -> any,
}

-- fs, http and process, which a host in Node has and which need its permission

type Bytes = string | buffer
type Overwrite = boolean | { overwrite: boolean? }

--- Of a path that does not exist, it has only `exists`.
export type FileMetadata = {
    exists: boolean,
    kind: ('file' | 'dir' | 'other')?,
    size: number?,
    createdAt: number?,
    modifiedAt: number?,
    accessedAt: number?,
    permissions: { readOnly: boolean }?,
}

export type FsModule = {
    --- The bytes of a file.
    readFile: (path: string) -> string,
    --- Makes or replaces a file, in one step.
    writeFile: (path: string, contents: Bytes) -> (),
    --- Adds to the end of a file, which is made if it is missing.
    appendFile: (path: string, contents: Bytes) -> (),
    --- An iterator over the lines of a file of any size.
    lines: (path: string) -> () -> string?,
    --- The names in a folder, sorted.
    readDir: (path: string) -> { string },
    --- Makes a folder, and the missing ones above it.
    writeDir: (path: string) -> (),
    --- Removes a file or a link.
    removeFile: (path: string) -> (),
    --- Removes a folder with all that is in it.
    removeDir: (path: string) -> (),
    --- Whether a path exists, and its kind, size and times.
    metadata: (path: string) -> FileMetadata,
    --- Whether a path leads to a file.
    isFile: (path: string) -> boolean,
    --- Whether a path leads to a folder.
    isDir: (path: string) -> boolean,
    --- Moves a file or a folder.
    move: (from: string, to: string, overwrite: Overwrite?) -> (),
    --- Copies a file.
    copy: (from: string, to: string, overwrite: Overwrite?) -> (),
}

export type HttpOptions = {
    url: string?,
    method: string?,
    query: any,
    headers: any,
    body: Bytes?,
    followRedirects: boolean?,
    timeout: number?,
    maxBytes: number?,
}

export type HttpResponse = {
    ok: boolean,
    statusCode: number,
    statusMessage: string,
    url: string,
    headers: { [string]: string },
    body: string,
}

export type HttpModule = {
    --- Takes a URL and options, or options that have a `url`. Blocks only this fiber.
    request: (target: string | HttpOptions, options: HttpOptions?) -> HttpResponse,
    --- The URL that a link on the page `base` leads to, or `nil` if it is none.
    resolveUrl: (base: string, link: string) -> string?,
}

export type ExecOptions = { cwd: string?, env: any, stdin: Bytes?, timeout: number?, maxBytes: number? }

export type ExecResult = {
    ok: boolean,
    code: number,
    signal: string?,
    stdout: string,
    stderr: string,
}

export type ProcessModule = {
    --- The script's arguments.
    args: { any },
    --- The current folder, with a separator at its end.
    cwd: string,
    --- Such as `'linux'`, `'macos'` or `'windows'`.
    os: string,
    --- Such as `'x86_64'` or `'aarch64'`.
    arch: string,
    --- The variables that are allowed. Asking for another raises.
    env: { [string]: string? },
    --- Runs a program to its end, with no shell.
    exec: (program: string, args: Table?, options: ExecOptions?) -> ExecResult,
    --- The next line of standard input, or `nil` at its end.
    readLine: () -> string?,
    --- An iterator over the lines of standard input.
    lines: () -> () -> string?,
    --- Stops the script, with a status from 0 to 255. Its cleanups still run.
    exit: (code: number?) -> never,
}

-- Globals

--- Posts `data` as it is.
declare function post_on(pump: string, data: any): ()
--- The names of the reply pump and the command pump.
declare function get_event_pumps(): (string, string)
--- Blocks until an event is in the inbox. Returns its pump and its data.
declare function get_event_next(): (string, any)
--- Pauses the whole script. `fiber.sleep` blocks one fiber.
declare function sleep(seconds: number): ()
--- As `print`, but to the log, at the level that `--verbose` shows.
declare function print_debug(...: any): ()
--- As `print`, but to the log.
declare function print_info(...: any): ()
--- As `print`, but to the log, as a warning.
declare function print_warning(...: any): ()
--- Prints help on built-in and host functions.
declare function help(...: any): ()
--- Prints help on the host's APIs.
declare function leaphelp(api: string?): ()
--- Forces a collection, or with `'count'` returns the kilobytes in use.
declare function collectgarbage(option: ('collect' | 'count')?): ...number

type LLLibrary = {
    post_on: typeof(post_on),
    get_event_pumps: typeof(get_event_pumps),
    get_event_next: typeof(get_event_next),
    sleep: typeof(sleep),
    print_debug: typeof(print_debug),
    print_info: typeof(print_info),
    print_warning: typeof(print_warning),
    help: typeof(help),
    leaphelp: typeof(leaphelp),
    --- Runs `fn` at the script's end, last registered first.
    atexit: (fn: () -> ...any) -> (),
    --- Returns a proxy for `object`. `fn` runs once, when the proxy is collected or the script ends.
    setdtor: <Object>(description: string, object: Object, fn: (object: Object) -> ...any) -> Object,
    --- The script's file.
    source_path: () -> string,
    --- The script's folder.
    source_dir: () -> string,
    --- Resolves a path against the script's folder.
    abspath: (path: string) -> string,
    --- A point at which a stop takes effect. Scripts never need it.
    check_stop: () -> (),
}

type HostLibrary = {
    --- JavaScript's `null`. Unlike `nil`, it can be a value in a table.
    null: any,
    --- Marks a table so that it reaches the host as an array, even when it is empty.
    array: (items: Table?) -> { any },
}

declare LL: LLLibrary
declare host: HostLibrary
declare task: TaskModule
declare arg: { n: number, [number]: any }

--- For the type checker alone: plugin.luau shows it `require 'fiber'` as `__require.fiber 'fiber'`.
declare __require: {
    coro: (name: string) -> CoroModule,
    ErrorQueue: (name: string) -> ErrorQueue,
    fiber: (name: string) -> FiberModule,
    fs: (name: string) -> FsModule,
    http: (name: string) -> HttpModule,
    inspect: (name: string) -> InspectModule,
    json: (name: string) -> JsonModule,
    leap: (name: string) -> LeapModule,
    mapargs: (name: string) -> MapargsModule,
    printf: (name: string) -> PrintfModule,
    process: (name: string) -> ProcessModule,
    Queue: (name: string) -> Queue,
    sync: (name: string) -> SyncModule,
    task: (name: string) -> TaskModule,
    timers: (name: string) -> TimersModule,
    util: (name: string) -> UtilModule,
    WaitQueue: (name: string) -> WaitQueue,
}
