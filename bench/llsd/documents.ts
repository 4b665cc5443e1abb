// Seeded documents. Each function makes one record of a long array. The first three are shaped like what a
// viewer sends; each of the others holds little but one kind of value.

import { LlsdDate, Uri, Uuid, type LlsdValue } from '../../src/llsd/index.js';

let state = 1;
const random = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
const below = (bound: number): number => Math.floor(random() * bound);
const pick = <T>(choices: T[]): T => choices[below(choices.length)];
const times = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);

const WORDS = `the a of and to in is you that it for on with this at from have are not but oak chair red lamp
  wooden table mesh hair script door texture sofa garden region teleport landmark party tonight music
  hello thanks where store v2 (boxed) Ann's R&B <3 café 家具`.split(/\s+/);
const words = (count: number): string => phrase(WORDS, count);
const hex = (digits: number): string => times(digits, () => below(16).toString(16)).join('');
const uuid = (): Uuid => new Uuid([8, 4, 4, 4, 12].map(hex).join('-'));
const date = (): LlsdDate => new LlsdDate(1_100_000_000 + below(600_000_000));
/** Positions are single precision in the viewer, which makes for long decimals. */
const vector = (size: number, scale: number): number[] => times(size, () => Math.fround(random() * scale));
const residents = times(200, uuid);
const randomBytes = (length: number): Uint8Array => Uint8Array.from(times(length, () => below(256)));
const phrase = (choices: string[], count: number): string => times(count, () => pick(choices)).join(' ');
const FOREIGN_WORDS = 'привет стол лампа 家具 こんにちは 椅子 größe café ağaç καλημέρα 😀'.split(' ');
const CODE_WORDS = ['if', 'a<b', '&&', "'on'", '"off"', 'C:\\temp', '->', '<b>', 'x', 'end\r\n'];
const nest = (depth: number): LlsdValue =>
  depth === 0 ? below(100) : { level: depth, children: [nest(depth - 1)] };

export const DOCUMENTS: Record<string, () => LlsdValue> = {
  inventory: () => ({
    item_id: uuid(),
    parent_id: uuid(),
    name: words(1 + below(4)),
    desc: words(below(8)),
    type: below(57),
    inv_type: below(26),
    flags: below(2 ** 20),
    created_at: date(),
    permissions: {
      creator_id: pick(residents),
      owner_id: residents[0],
      base_mask: 2_147_483_647,
      next_owner_mask: 532_480,
      is_owner_group: random() < 0.1,
    },
    sale_info: { sale_price: below(1000), sale_type: below(4) },
  }),
  objects: () => ({
    local_id: below(2 ** 30),
    name: words(2),
    position: vector(3, 256),
    rotation: vector(4, 1),
    scale: times(3, () => below(40) / 4),
    texture_entry: randomBytes(48),
    media: random() < 0.2 ? new Uri(`https://example.com/${hex(8)}`) : null,
  }),
  chat: () => ({
    pump: 'LLNearbyChat',
    data: {
      from: words(2),
      from_id: pick(residents),
      time: date(),
      channel: 0,
      message: words(1 + below(30)),
    },
  }),
  integers: () => times(100, () => below(2 ** (1 + below(30))) - 100),
  reals: () => times(100, () => (random() - 0.5) * 10 ** below(6)),
  ids: () => [uuid(), uuid(), date(), new LlsdDate(date().seconds + below(1000) / 1000)],
  names: () => Object.fromEntries(times(100, () => [hex(12), words(2)])),
  nested: () => nest(40),
  foreign: () => phrase(FOREIGN_WORDS, 1 + below(12)),
  escapes: () => phrase(CODE_WORDS, 1 + below(30)),
  notecards: () => words(1000),
  blobs: () => randomBytes(4096),
};
