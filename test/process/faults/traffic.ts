import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Api, cof } from '#test/api';
import { ADMIN_KEY } from '#test/environment';

const WORKERS = 3;
const PAUSE_MS = 30;

/** Requests that between them reach every service, sent to the gateways in turn. The list may change meanwhile. */
export function startLoad(gateways: Api[]) {
  const failures: string[] = [];
  let [turn, imports, stopped] = [0, 0, false];
  const requests: ((api: Api) => ReturnType<Api['get']>)[] = [
    (api) => api.search('example.com'),
    (api) => api.search('example.com', {}, { headers: { accept: 'application/x-ndjson' } }),
    (api) => api.get('/v1/ip/192.0.2.1'),
    (api) => api.get('/pdns/query/www.example.com'),
    (api) => api.get('/global-irt/v1/teams'),
    (api) => api.get('/ratings/v1/companies'),
    (api) =>
      api.post('/v1/imports', { body: cof(`load.example.net A 192.0.2.9 ${1_700_000_000 + imports++}`) }),
  ];

  async function work() {
    while (!stopped) {
      const request = requests[turn % requests.length]!;
      try {
        const { status, text } = await request(gateways[turn++ % gateways.length]!);
        if (status !== 200 || /"partial":\["|"complete":false/.test(text)) failures.push(`${status} ${text}`);
      } catch (error: any) {
        failures.push(`${error} ${error.cause}`);
      }
      await sleep(PAUSE_MS);
    }
  }

  const workers = Array.from({ length: WORKERS }, work);
  return {
    async stop() {
      stopped = true;
      await Promise.all(workers);
      return { failures, imports };
    },
  };
}

/** A client that sends the head of a request, perhaps several times over, and then neither writes nor reads. */
export async function stall(url: string, request: string, { bodyBytes = 0, times = 1 } = {}) {
  const { hostname, port } = new URL(url);
  const socket = connect(Number(port), hostname).pause();
  await once(socket, 'connect');
  const headers = [`host: ${hostname}`, `authorization: Bearer ${ADMIN_KEY}`, `content-length: ${bodyBytes}`];
  socket.on('error', () => {}).write([`${request} HTTP/1.1`, ...headers, '\r\n'].join('\r\n').repeat(times));
  return socket;
}
