// The requests of the module `http`.
// Invariant: redirects are followed here, not by `fetch`, so each host is checked before it is contacted.
import { messageOf } from '../../events/errors.js';
import { decodeExactly, decodeText, encodeText } from '../../script/values/text.js';
import { errorCode } from '../usage.js';
import { Bounds, demand, readBytes, readOptions, readPairs, readText } from './bounds.js';
import { shorten } from './operations.js';
import { entriesOf, parseEndpoint, refusal, type Endpoint, type Permission } from './permissions.js';

const DEFAULT_TIMEOUT = 30;
const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const DEFAULT_PORTS: Record<string, number> = { 'http:': 80, 'https:': 443 };
const CREDENTIALS = ['authorization', 'proxy-authorization', 'cookie'];
const BODY_HEADERS = [
  'content-type',
  'content-length',
  'content-encoding',
  'content-language',
  'content-location',
];

const PROBLEMS: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the server closed the connection',
  UND_ERR_SOCKET: 'the server closed the connection',
  ENOTFOUND: 'no such host',
};

interface Outgoing {
  url: URL;
  method: string;
  readonly headers: Headers;
  body: Uint8Array | undefined;
}

/** `fetch` says only that it failed, and keeps the reason in the cause. */
function rethrowCause(error: unknown): never {
  const cause = (error as Error).cause ?? error;
  throw new Error(PROBLEMS[errorCode(cause) ?? ''] ?? messageOf(cause), { cause });
}

/** Changes `request` as a browser does. */
function redirect(request: Outgoing, status: number, location: string): void {
  if (!URL.canParse(location, request.url.href))
    throw new Error(`it redirects to '${shorten(location)}', which is no URL`);
  const url = new URL(location, request.url);
  if (url.origin !== request.url.origin) for (const name of CREDENTIALS) request.headers.delete(name);
  request.url = url;
  if (status === 303 ? request.method === 'HEAD' : status > 303 || request.method !== 'POST') return;
  request.method = 'GET';
  request.body = undefined;
  for (const name of BODY_HEADERS) request.headers.delete(name);
}

async function readResponse(response: Response, { url }: Outgoing, bounds: Bounds): Promise<object> {
  const { ok, status, statusText, headers, body } = response;
  if (body) bounds.checkSize('the response', Number(headers.get('content-length')));
  // Cookies cannot be joined with commas as other headers are, since their dates have some.
  const valueOf = (name: string) =>
    name === 'set-cookie' ? headers.getSetCookie().join('\n') : headers.get(name)!;
  const names: string[] = [];
  headers.forEach((_value, name) => names.push(name));
  return {
    ok,
    statusCode: status,
    statusMessage: statusText,
    url: url.href,
    headers: Object.fromEntries(names.map((name) => [name, decodeExactly(valueOf(name))])),
    body: body
      ? await bounds.collect('the response', body as unknown as AsyncIterable<Uint8Array>).catch(rethrowCause)
      : '',
  };
}

export class Web {
  /** `undefined` if every host is allowed. */
  private readonly endpoints: Endpoint[] | undefined;

  constructor(permission: Permission | undefined) {
    this.endpoints =
      permission === true ? undefined : entriesOf(permission).map((entry) => parseEndpoint(entry)!);
  }

  async request(address: string, given: unknown, signal: AbortSignal): Promise<object> {
    const options = readOptions(given, ['method', 'query', 'headers', 'body', 'followRedirects']);
    const followsRedirects = options.followRedirects ?? true;
    demand(typeof followsRedirects === 'boolean', 'followRedirects', 'a boolean', followsRedirects);
    const bounds = new Bounds(options, DEFAULT_TIMEOUT);
    if (!URL.canParse(address)) throw new Error('that is no URL; it must start with http:// or https://');
    const request: Outgoing = {
      url: new URL(address),
      method: readText('method', options.method ?? 'GET').toUpperCase(),
      headers: new Headers(
        readPairs('headers', options.headers).map(([name, value]): [string, string] => [
          name,
          encodeText(value),
        ]),
      ),
      body: readBytes('body', options.body),
    };
    const query = String(new URLSearchParams(readPairs('query', options.query)));
    if (query !== '') request.url.search += (request.url.search && '&') + query;
    this.checkUrl(request.url);
    return bounds.run(signal, async (signal) =>
      readResponse(await this.send(request, followsRedirects, signal), request, bounds),
    );
  }

  private async send(request: Outgoing, followsRedirects: boolean, signal: AbortSignal): Promise<Response> {
    for (let count = 0; count <= MAX_REDIRECTS; count++) {
      const { url, ...rest } = request;
      const init = { ...rest, redirect: 'manual', signal } as RequestInit;
      const response = await fetch(url, init).catch(rethrowCause);
      const location = response.headers.get('location');
      if (!followsRedirects || location === null || !REDIRECTS.includes(response.status)) return response;
      await response.body?.cancel();
      redirect(request, response.status, decodeText(location));
      try {
        this.checkUrl(request.url);
      } catch (error) {
        throw new Error(`it redirects to '${shorten(request.url.href)}': ${messageOf(error)}`, {
          cause: error,
        });
      }
    }
    throw new Error(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  private checkUrl(url: URL): void {
    if (!(url.protocol in DEFAULT_PORTS)) throw new Error('the URL must start with http:// or https://');
    const port = url.port === '' ? DEFAULT_PORTS[url.protocol] : Number(url.port);
    const matches = (each: Endpoint): boolean =>
      each.hostname === url.hostname && (each.port ?? port) === port;
    if (this.endpoints && !this.endpoints.some(matches)) throw refusal('net', url.host);
  }
}
