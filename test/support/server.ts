import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** An HTTP server on loopback for one test. `requests` has the URL of each that it gets. */
export async function serve(handler) {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url!);
    handler(request, response);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  const host = `127.0.0.1:${(server.address() as { port: number }).port}`;
  return { host, url: `http://${host}`, requests };
}
