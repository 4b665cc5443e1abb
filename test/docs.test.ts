// Runs every sample in the README and in docs/: a `ts`, `js` or `luau` block that is followed by a `text`
// block, with no other block or heading between them. The text is what the sample prints.
// A `luau` sample runs as `sample.luau` under virtual time, and its standard error follows its output.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder, raffia, ROOT, runTypeScript } from './support/processes.js';

function samplesIn(page) {
  const text = readFileSync(join(ROOT, page), 'utf8').replaceAll('\r\n', '\n');
  const blocks = [...text.matchAll(/^```(\w*).*\n([^]*?)^```$|^#+ /gm)];
  return blocks.flatMap(({ 1: language, 2: source, index }, position) => {
    const [, nextLanguage, expected] = blocks[position + 1] ?? [];
    if (!['ts', 'js', 'luau'].includes(language) || nextLanguage !== 'text') return [];
    return [[`${page}:${text.slice(0, index).split('\n').length}`, language, source, expected]];
  });
}

const pages = [
  ...readdirSync(ROOT).filter((name) => name === 'README.md'),
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
];
const samples = pages.filter((page) => page.endsWith('.md')).flatMap(samplesIn);

test('the pages have samples', () => {
  expect(samples.length).toBeGreaterThan(0);
});

test.each(samples)(
  'the sample at %s prints what the page says',
  async (_place, language, source, expected) => {
    const { stdout, stderr } =
      language === 'luau'
        ? await raffia(['--virtual-time', 'sample.luau'], { cwd: makeFolder({ 'sample.luau': source }) })
        : await runTypeScript(source);
    expect(stdout + stderr).toBe(expected);
  },
);
