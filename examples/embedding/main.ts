// Embedding from TypeScript: checked host functions, a module, a limit, and what a failure looks like.
//
//   npx tsx examples/embedding/main.ts
import { host, Runtime, ScriptError } from 'raffia';

const PRICES = new Map([
  ['tea', 3],
  ['cake', 4.5],
]);

// The types of `item` and `count` follow from `params`.
const price = host.fn(
  { help: 'The price of an item.', params: ['string', 'number?'] },
  async (item, count = 1) => {
    const each = PRICES.get(item);
    if (each === undefined) throw new Error(`we have no ${item}`);
    return each * count;
  },
);

const runtime = new Runtime({
  globals: { price },
  modules: { money: "return function(amount) return string.format('$%.2f', amount) end" },
  limits: { cpuMs: 1000 },
});

const BILL = `local money = require 'money'
local total = 0
for _, line in ... do
    total += price(line.item, line.count)
end
return money(total)`;

for (const order of [[{ item: 'tea', count: 2 }, { item: 'cake' }], [{ item: 'soup' }]]) {
  try {
    const [total] = await runtime.run(BILL, { name: 'bill.luau', args: [order] });
    console.log(`total: ${total}`);
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    console.log(`${error.kind} error: ${error.message}`);
  }
}
