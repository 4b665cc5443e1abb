// Fibers make blocking requests to a real HTTP server, no more than three at a time.
//
//   npm start
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { Runtime } from 'raffia';

const STOCK = { apples: 12, pears: 0, plums: 35, limes: 5, figs: 7, dates: 19 };
const load = { now: 0, peak: 0 };

const server = createServer((request, response) => {
  const item = decodeURIComponent(request.url.slice(1));
  load.peak = Math.max(load.peak, ++load.now);
  setTimeout(() => {
    load.now--;
    response.statusCode = Object.hasOwn(STOCK, item) ? 200 : 404;
    response.end(JSON.stringify({ count: STOCK[item] }));
  }, 200);
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const origin = `http://127.0.0.1:${server.address().port}`;

const runtime = new Runtime();
runtime.api('Warehouse', {
  description: 'What is in stock.',
  concurrency: 3,
  ops: {
    stock: {
      description: 'How many there are of one item.',
      required: ['item'],
      handler: async ({ item }, { signal }) => {
        const response = await fetch(`${origin}/${encodeURIComponent(item)}`, { signal });
        if (!response.ok) throw new Error(`HTTP ${response.status}`);
        return response.json();
      },
    },
  },
});

try {
  await runtime.run(await readFile(new URL('stock.luau', import.meta.url)), { name: 'stock.luau' });
  console.log(`the server saw at most ${load.peak} requests at once`);
} finally {
  server.close();
  server.closeAllConnections();
}
