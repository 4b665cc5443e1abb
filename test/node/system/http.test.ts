import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { serve } from '../../support/server.js';
import { allow } from './support.js';

/** Echoes a request, or with `?to=URL` redirects it. */
async function echo(request, response) {
  const query = new URL(request.url, 'http://server').searchParams;
  const body = await buffer(request);
  if (query.has('to'))
    return response.writeHead(Number(query.get('status') ?? 302), { location: query.get('to') }).end();
  const { authorization = 'none' } = request.headers;
  response
    .writeHead(418, { 'X-Method': request.method, 'X-Auth': authorization, 'Set-Cookie': ['a=1', 'b=2'] })
    .end(body);
}

test('a request carries its method, query, headers and bytes, and any status is an answer', async () => {
  const { url, host, requests } = await serve(echo);
  const source = `return http.request({ url = ..., method = 'put', query = { q = 'a b&c', n = { 1, 2 } }, headers = { Authorization = 'me' }, body = '\\0\\255' })`;
  expect((await allow({ net: [host] })(source, `${url}/p?x=%20`))[0]).toMatchObject({
    ok: false,
    statusCode: 418,
    statusMessage: "I'm a Teapot",
    headers: { 'x-method': 'PUT', 'x-auth': 'me', 'set-cookie': 'a=1\nb=2' },
    body: new Uint8Array([0, 255]),
  });
  expect(requests).toEqual(['/p?x=%20&n=1&n=2&q=a+b%26c']);
});

test('a host or a port that is not allowed is never contacted, by a redirect or through the pump either', async () => {
  const [allowed, other] = [await serve(echo), await serve(echo)];
  const run = allow({ net: [allowed.host] });
  const flag = `--allow-net=${other.host}`;
  for (const url of [other.url, `${allowed.url}/?to=${other.url}`, `http://${allowed.host}@${other.host}/`]) {
    await expect(run('http.request(...)', url)).rejects.toThrow(flag);
    await expect(run(`leap.request('raffia.http', { op = 'request', url = ... })`, url)).rejects.toThrow(
      flag,
    );
  }
  await expect(allow({})('http.request(...)', other.url)).rejects.toThrow(flag);
  await expect(run('http.request(...)', `${allowed.url}/?to=data:,x`)).rejects.toThrow(
    'must start with http',
  );
  expect(other.requests).toEqual([]);
});

test.each([
  [302, 'GET', ''],
  [303, 'GET', ''],
  [307, 'POST', 'data'],
])('after a %i to another origin, a POST is a %s without its credentials', async (status, method, body) => {
  const [first, second] = [await serve(echo), await serve(echo)];
  const source = `return http.request({ url = ..., method = 'POST', body = 'data', headers = { authorization = 'me' } })`;
  const [response] = await allow({ net: ['127.0.0.1'] })(
    source,
    `${first.url}/?status=${status}&to=${second.url}`,
  );
  expect(response).toMatchObject({
    url: `${second.url}/`,
    body,
    headers: { 'x-method': method, 'x-auth': 'none' },
  });
});

test('redirects end, and need not be followed', async () => {
  const { url, host } = await serve((_request, response) => response.writeHead(301, { location: '/' }).end());
  const run = allow({ net: [host] });
  await expect(run('http.request(...)', url)).rejects.toThrow('more than 20 times');
  expect(await run('return http.request({ url = ..., followRedirects = false }).statusCode', url)).toEqual([
    301,
  ]);
});

test('the size limit holds for a stated length, an endless body and a compressed one', async () => {
  const { url, host } = await serve((request, response) => {
    if (request.url === '/zip')
      return response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(Buffer.alloc(1e5)));
    if (request.url === '/stated') return response.writeHead(200, { 'content-length': 1e9 }).flushHeaders();
    response.write(Buffer.alloc(2000));
  });
  for (const path of ['/stated', '/endless', '/zip']) {
    const result = allow({ net: [host] })('http.request({ url = ..., maxBytes = 1000 })', url + path);
    await expect(result).rejects.toThrow('over the limit of 1000 bytes');
  }
});

test('a timeout and a cancel both close the connection, also in the middle of the body', async () => {
  let [opened, closed] = [0, 0];
  const { url, host } = await serve((_request, response) => {
    opened++;
    response.on('close', () => closed++).write('start');
  });
  const run = allow({ net: [host] });
  await expect(run('http.request({ url = ..., timeout = 0.5 })', url)).rejects.toThrow(
    'timed out after 0.5 s',
  );
  expect(await run('return fiber.timeout(0.5, http.request, ...)', url)).toEqual([false]);
  await expect.poll(() => opened > 0 && closed === opened).toBe(true);
});

test.each([
  ["'example'", /that is no URL/],
  ['{}', /url must be a string/],
  ['{ url = ..., header = {} }', /unknown option 'header'/],
  ['{ url = ..., timeout = 0 }', /timeout must be/],
  ['{ url = ..., body = { 1 } }', /body must be a string/],
  ["{ url = ..., headers = { a = 'b\\r\\nc: d' } }", /invalid header value/],
  ['...', /^script:1: http.request '.*': the server closed the connection$/],
])('http.request(%s) says what is wrong', async (config, message) => {
  const { url, host } = await serve((request) => request.destroy());
  await expect(allow({ net: [host] })(`http.request(${config})`, url)).rejects.toThrow(message);
});

test('an error does not repeat the password in a URL', async () => {
  const { url, host } = await serve(echo);
  const failure = allow({ net: [host] })('http.request(...)', url.replace('//', '//ada:secret@'));
  await expect(failure).rejects.toThrow('//ada:***@');
  await expect(failure).rejects.not.toThrow('secret');
});
