// Each file in scripts/ shows one behaviour, and carries what it must print.
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'vitest';
import { checkScript } from '../support/scripts.js';

const folder = new URL('scripts/', import.meta.url);
const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
  file.endsWith('.luau'),
);

test.each(files.sort())('%s', (file) =>
  checkScript(basename(file), readFileSync(new URL(file, folder), 'utf8')),
);
