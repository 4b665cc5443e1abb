// A session in which the host keeps a script's functions, calls them, and lets the script remove them.
//
//   node examples/callbacks/main.mjs
import { readFile } from 'node:fs/promises';
import { host, Runtime } from 'raffia';

const listeners = new Set();
const runtime = new Runtime({
  globals: {
    // A Luau function arrives as the same wrapper every time, which is why `delete` finds it.
    on_order: host.fn({ params: ['function'] }, (listener) => void listeners.add(listener)),
    off_order: host.fn({ params: ['function'] }, (listener) => void listeners.delete(listener)),
  },
});

const session = runtime.session();
await session.run(await readFile(new URL('shop.luau', import.meta.url)), { name: 'shop.luau' });

for (const amount of [30, 120]) {
  // Each call runs as a fiber, and may block.
  for (const listener of listeners) await listener({ amount });
}

// `sync` runs a function at once, for when the host cannot wait.
console.log(`takings: ${session.get('takings').sync()}`);
await session.close();
