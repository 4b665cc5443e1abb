import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { runLuau } from '../support/run-luau.js';
import { itPrints, SEEDED } from '../support/luau-examples.js';

describe('the os library', () => {
  afterEach(() => vi.unstubAllEnvs());

  itPrints(
    'writes dates',
    `
    print(os.date('!%c|%x|%I%p|%j %U %W %w|%A %B|%z %Z %%', 951829200)) --> Tue Feb 29 13:00:00 2000|02/29/00|01PM|060 09 09 2|Tuesday February|+0000 GMT %
    print(os.date('!%c', 1e15), os.date('!%Y', -1), os.date('%Y', -1), os.date('!%Y', 1e18)) --> Sun Jul  5 01:46:40 31690708 1969 nil nil
    try(os.date, '%F') --> invalid argument #1 to 'date' (invalid conversion specifier)
  `,
  );

  itPrints(
    'reads dates, with fields out of range',
    `
    print(os.time({ year = 2000, month = 14, day = -3, hour = '2' }), os.time({ year = 1969, month = 1, day = 1 })) --> 980647200 nil
    try(os.time, { year = 2000, day = 1 }) --> field 'month' missing in date table
    print(os.difftime(5.5, 1.2)) --> 4
  `,
  );

  it("reads only the host's clocks", () => {
    const host = { clock: () => 1.5, time: () => 86_400.9 };
    expect(runLuau('print(os.clock(), os.time(), os.date("!%x"))', { host })).toBe('1.5\t86400\t01/02/70');
  });

  it('knows the local time zone', () => {
    vi.stubEnv('TZ', 'America/New_York');
    const source =
      'for _, time in { 1e9, 1.01e9 } do print(os.date("%H %z %Z", time), os.date("*t", time).isdst) end';
    expect(runLuau(source)).toBe('21 -0400 EDT\ttrue\n14 -0500 EST\tfalse');
  });

  it('reads back the table that it makes of a time', () => {
    const property = fc.property(fc.integer({ min: 0, max: 1e14 }), (time) => {
      expect(runLuau(`print(os.time(os.date('!*t', ${time})))`)).toBe(`${time}`);
    });
    fc.assert(property, SEEDED);
  });
});

it('has the calendar of `Date`', () => {
  const property = fc.property(fc.integer({ min: -8e12, max: 8e12 }), (time) => {
    const date = new Date(time * 1000);
    const source = `local t = os.date('!*t', ${time}) print(t.year, t.month - 1, t.day, t.wday - 1, t.hour)`;
    expect(runLuau(source).split('\t').map(Number)).toEqual([
      date.getUTCFullYear(),
      date.getUTCMonth(),
      date.getUTCDate(),
      date.getUTCDay(),
      date.getUTCHours(),
    ]);
  });
  fc.assert(property, SEEDED);
});
