--!strict
-- The classes of the built-in modules. Any instance can serve as a subclass.
-- Invariant: `Class(...)` is `Class:new(...)`, for a subclass too.

local function construct(class: any, ...: any): any
    return class:new(...)
end

-- Makes `object` an instance of `class`.
local function instantiate(class: any, object: any): any
    if rawget(class, '__index') == nil then
        class.__index = class
    end
    if rawget(class, '__call') == nil then
        class.__call = construct
    end
    return setmetatable(object, class)
end

local function define(parent: any): any
    return instantiate(parent or {}, {})
end

return { define = define, instantiate = instantiate }
