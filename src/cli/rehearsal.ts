// The run that fills the code cache. V8 keeps only the functions that have run, so this goes through every
// kind of statement and expression, the commonest library functions, the scheduler, a request and a time slice.
import { Exit } from './exit.js';
import { run } from './run.js';

const REHEARSAL = `
  local fiber, leap = require 'fiber', require 'leap'
  type Point = { x: number, next: Point? }
  local Class = { sizes = { 1, 2.5, [0] = 3 }, ['a b'] = true }
  Class.__index = Class
  function Class.new(x: number, ...): Point return setmetatable({ x = x, ... }, Class) end
  function Class:scale(by) self.x *= by return self.x, -by, #self end

  local list, names, total = table.create(2, 0), {}, 0
  for i = 1, 20 do
    local a, b = Class.new(i, i):scale(2)
    a, b = b, a
    if a > b and not (i == 1) or i ~= a then total += math.floor(a / 2) % 3 + b ^ 2 // 1 elseif a then continue else break end
    list[#list + 1] = bit32.band(bit32.lshift(i, 2), 255) + math.max(list[i - 1] or 0, math.abs(-i))
    names['n' .. i] = if i <= 2 then tostring(i) else \`{i}\`
  end
  table.insert(list, table.remove(list))
  table.sort(list, function(a, b) return a > b end)
  for _, item in ipairs(list) do total += item end
  for name, text in pairs(names) do total += tonumber(text) + name:byte(1) + #name:sub(1, 1) end
  for _ in string.gmatch(string.format('%d %s %.2f', 1, 'a', 2), '%w+') do end
  names[1] = total
  repeat text = table.concat({ string.char(65), ('a b'):gsub('%s', ''):match('(.)') }) until text:find('A')
  assert(select('#', pcall(error)) == 2 and type(coroutine.wrap(coroutine.yield)) == 'function')

  fiber.launch('rehearsal', function() print(fiber.yield(), os.clock()) end)
  leap.request(leap.cmdpump(), { op = 'ping' })
  local stop = os.clock() + 0.02
  while os.clock() < stop do end`;

/** Has V8 compile what a run needs. It prints and listens as any run does, so the caller must see to that. */
export async function rehearse(): Promise<void> {
  const { devNull } = await import('node:os');
  const statuses = [await run([devNull], {}), await run([], { eval: REHEARSAL })];
  if (statuses.some((status) => status !== Exit.success)) throw new Error('the rehearsal has failed');
}
