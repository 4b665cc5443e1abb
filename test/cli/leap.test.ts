import { expect, test } from 'vitest';
import { FrameReader } from '../../src/leap/frames.js';
import { format, parse } from '../../src/llsd/index.js';
import { makeFolder, raffia, startRaffia } from '../support/processes.js';

const frame = (payload: string) => `${Buffer.byteLength(payload)}:${payload}`;
const GREETING = frame("{'pump':'R','data':{'command':'C','features':{}}}");

/** The test plays the host. `close` ends the plugin's input. */
function startLeap(source: string, files = {}, ...options: string[]) {
  const cwd = makeFolder({ 's.luau': `local leap = require 'leap' ${source}`, ...files });
  const started = startRaffia(['leap', ...options, 's.luau', 'first'], { cwd, input: null });
  started.child.stdin.write(GREETING);
  return { ...started, send: (payload: string) => started.child.stdin.write(frame(payload)) };
}

test('frames go to standard output, and all printing to standard error', async () => {
  const files = {
    'h.mjs': `export default (runtime) => { console.log('host'); runtime.api('Local', { ops: { two: async () => 2 } }); }`,
  };
  const source = `print(..., leap.request('Local', { op = 'two' }).data, require('process').readLine())
    require('timers').Timer(0.01, 'wait') print(leap.request('UI', {}).text)`;
  const { printed, send, result } = startLeap(source, files, '--host', 'h.mjs');
  await printed('UI');
  send("{'pump':'R','data':{'reqid':i3,'text':'é'}}");
  const stdout = frame("{'pump':'UI','data':{'reply':'R','reqid':i3}}");
  expect(await result).toEqual({ status: 0, stdout, stderr: 'host\nfirst\t2\tnil\né\n' });
});

test.each([
  ['', 0, 'bye\n'],
  ['12:{', 1, expect.stringMatching(/connection to the host has failed.*\nbye\n$/)],
  ['junk', 1, expect.stringMatching(/connection to the host has failed.*\nbye\n$/)],
])('input that ends with %j stops a busy script and runs its cleanups', async (rest, status, stderr) => {
  const { printed, child, result } = startLeap(
    `LL.atexit(function() print('bye') end) LL.post_on('p', 1) while true do end`,
  );
  await printed('i1');
  child.stdin.end(rest);
  expect(await result).toMatchObject({ status, stderr });
});

test('a script is not run without a host, and its syntax error needs none', async () => {
  const cwd = makeFolder({ 'good.luau': 'print(1)', 'bad.luau': 'x x' });
  expect(await raffia(['leap', 'good.luau'], { cwd })).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('was not run'),
  });
  expect(await raffia(['leap', 'bad.luau'], { cwd, input: null })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('bad.luau:1:'),
  });
});

test('a host that reads late gets every frame', async () => {
  const { child, result } = startLeap(`for index = 1, 40 do LL.post_on('p', string.rep('x', 1e6)) end`);
  child.stdout.pause();
  setTimeout(() => child.stdout.resume(), 1500);
  const { status, stdout } = await result;
  expect([status, [...new FrameReader().read(Buffer.from(stdout))].length]).toEqual([0, 40]);
});

test.each([
  ['nil', '!'],
  ['{}', '!'],
  ['host.array({})', '[]'],
  ['{ 3.0, -0, 2 ^ 31, 0.5, true }', '[i3,i0,r2147483648,r0.5,true]'],
  ['{ [3] = "2006-02-01T14:29:53Z" }', "[!,!,'2006-02-01T14:29:53Z']"],
  ['{ [101] = 1 }', `[${'!,'.repeat(100)}i1]`],
  ['setmetatable({ a = {} }, { __index = { b = 1 } })', "{'a':!}"],
  ['{ buffer.fromstring("hi"), "\\255" }', '[b64"aGk=",b64"/w=="]'],
])('%s is sent as %s', async (value, notation) => {
  expect((await startLeap(`LL.post_on('p', ${value})`).result).stdout).toBe(
    frame(`{'pump':'p','data':${notation}}`),
  );
});

test('what LLSD or the viewer cannot take raises, and nothing is sent', async () => {
  const values =
    '{ [102] = 1 }, { [0] = 1 }, { 1, a = 1 }, { [true] = 1 }, print, coroutine.create(print), 0 / 0, math.huge, cycle';
  const source = `local cycle = {} cycle[1] = cycle for _, value in { ${values} } do print((pcall(LL.post_on, 'p', value))) end`;
  expect(await startLeap(source).result).toEqual({ status: 0, stdout: '', stderr: 'false\n'.repeat(9) });
});

test('what a userdata holds is not sent, unless it is one value of LLSD', async () => {
  const files = {
    'h.mjs': `import { host } from '${new URL('../../dist/index.js', import.meta.url)}';
      const held = [['secret'], { key: 'secret' }, new URL('x:y')];
      export default (runtime) => runtime.api('Local', { ops: { get: () => held.map((each) => host.userdata(each)) } });`,
  };
  const source = `for _, held in leap.request('Local', { op = 'get' }).data do
    print(select(2, pcall(LL.post_on, 'p', { held }))) end`;
  expect(await startLeap(source, files, '--host', 'h.mjs').result).toEqual({
    status: 0,
    stdout: frame(`{'pump':'p','data':[l"x:y"]}`),
    stderr: expect.stringMatching(/^(.*no type for a userdata, at data\[0\]\n){2}\n$/),
  });
});

test("a pump's name is sent as text, with U+FFFD for bytes that are not UTF-8", async () => {
  const source = `for _, name in { 'café', 'caf\\u{FFFD}', 'caf\\233' } do LL.post_on(name, 1) end`;
  const frames = ['café', 'caf\ufffd', 'caf\ufffd'].map((name) => frame(`{'pump':'${name}','data':i1}`));
  expect(await startLeap(source).result).toEqual({ status: 0, stdout: frames.join(''), stderr: '' });
});

test('a uuid, a date, a uri and binary arrive as strings', async () => {
  const { child, result } = startLeap(`local _, data = LL.get_event_next() print(require('inspect')(data))`);
  const data = parse(`[u00112233-4455-6677-8899-aabbccddeeff,d"2006-02-01T14:29:53Z",l"x:y",b64"aGk=",r2,!]`);
  const payload = format({ pump: 'R', data }, 'binary');
  child.stdin.write(Buffer.concat([Buffer.from(`${payload.length}:`), payload]));
  expect((await result).stderr).toBe(
    '{ "00112233-4455-6677-8899-aabbccddeeff", "2006-02-01T14:29:53Z", "x:y", "hi", 2 }\n',
  );
});
