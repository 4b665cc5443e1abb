// Starts a LEAP plugin as the Second Life viewer's --leap option does, and serves it world.mjs.
//
//   node examples/stand-in-viewer/viewer.mjs "npx raffia leap examples/stand-in-viewer/greeter.luau"
import { Runtime } from 'raffia';
import { startPlugin } from 'raffia/node';
import register from './world.mjs';

const [command] = process.argv.slice(2);
if (command === undefined) {
  console.error('usage: viewer.mjs "COMMAND"');
  process.exit(2);
}

const viewer = new Runtime();
register(viewer);
const plugin = await startPlugin(viewer, command);
process.once('SIGINT', () => plugin.close());
process.exitCode = (await plugin.exited).code ?? 1;
