#!/usr/bin/env node
// Where the `raffia` command starts: chooses between the two forms in which the build holds it.
// Invariant: a host module that imports `raffia` gets the very classes that the command uses.
import { loadFromCodeCache } from './code-cache.js';

const words = process.argv.slice(2);
const needsModules =
  words.some((word) => word.startsWith('--host')) || process.env.NODE_DISABLE_COMPILE_CACHE;
const { start } = await (needsModules ? import('./command.js') : loadFromCodeCache());
start(words);
