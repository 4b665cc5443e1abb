-- Objects: three levels of inheritance, overridden methods, calls to a parent, and operators.
local function class(parent)
    local new = setmetatable({}, { __index = parent })
    new.__index = new
    function new.create(...)
        local object = setmetatable({}, new)
        object:init(...)
        return object
    end
    return new
end

local Point = class()
function Point:init(x, y)
    self.x, self.y = x, y
end
function Point.__add(a, b)
    return Point.create(a.x + b.x, a.y + b.y)
end

local Shape = class()
function Shape:init(position)
    self.position = position
    self.moves = 0
end
function Shape:move(offset)
    self.position = self.position + offset
    self.moves = self.moves + 1
end
function Shape:cost()
    return self:area() * 2 + self:perimeter()
end

local Circle = class(Shape)
function Circle:init(position, radius)
    Shape.init(self, position)
    self.radius = radius
end
function Circle:area()
    return math.pi * self.radius ^ 2
end
function Circle:perimeter()
    return 2 * math.pi * self.radius
end

local Rectangle = class(Shape)
function Rectangle:init(position, width, height)
    Shape.init(self, position)
    self.width, self.height = width, height
end
function Rectangle:area()
    return self.width * self.height
end
function Rectangle:perimeter()
    return 2 * (self.width + self.height)
end

local Tile = class(Rectangle)
function Tile:init(position, side)
    Rectangle.init(self, position, side, side)
end
function Tile:cost()
    return Rectangle.cost(self) + 5
end

local shapes, kinds = {}, { Circle, Rectangle, Tile }
for i = 1, 600 do
    shapes[i] = kinds[i % 3 + 1].create(Point.create(i, -i), i % 7 + 1, i % 5 + 1)
end

local total, step = 0, Point.create(0.5, 0.25)
for _ = 1, 250 do
    for _, shape in ipairs(shapes) do
        shape:move(step)
        total = total + shape:cost() + shape.position.y
    end
end
local result = math.floor(total)
assert(result == -27840021, 'wrong result')
