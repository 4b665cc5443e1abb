--!strict
-- The classes of the built-in modules. Any instance can serve as a subclass.
-- Invariant: `Class(...)` is `Class:new(...)`, for a subclass too.

local function construct(class: any, ...: any): any
    return class:new(...)
end

local function iterateFields(object: any): (any, any)
    return next, object
end

-- Makes `object` an instance of `class`.
local function instantiate(class: any, object: any): any
    if rawget(class, '__index') == nil then
        class.__index = class
    end
    if rawget(class, '__call') == nil then
        class.__call = construct
        -- Luau looks for a metamethod in the metatable alone. Without `__iter`, a `for` would use `__call`.
        class.__iter, class.__len, class.__tostring =
            class.__iter or iterateFields, class.__len, class.__tostring
    end
    return setmetatable(object, class)
end

-- The class that a `new` was called on. `Class.new()` passes none, and `Class.new(5)` is a slip.
local function receiver(class: any, default: any): any
    if class ~= nil and type(class) ~= 'table' then
        error('call new with a colon, as in Class:new(...), or call the class itself')
    end
    return class or default
end

local function define(parent: any): any
    return instantiate(parent or {}, {})
end

return { define = define, instantiate = instantiate, receiver = receiver }
