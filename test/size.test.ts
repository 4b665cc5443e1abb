// Keeps the `raffia` entry from growing unnoticed. `npm test` builds dist/ first.
import { expect, test } from 'vitest';
import { gzippedEntryBytes } from '../bench/suites/footprint.mjs';

const MAX_BYTES = 123_000;

test('the entry, minified and gzipped, stays within its size', async () => {
  expect(await gzippedEntryBytes()).toBeLessThan(MAX_BYTES);
});
