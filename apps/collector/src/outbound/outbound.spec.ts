import { buffer, text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { Clock } from '#runtime';
import { startHttpServer, type TestHttpServer } from '#test/http-server';
import { unhurried } from '#test/waiting';
import { withRetries } from './fetch-error.js';
import { type FetchOptions, Outbound } from './outbound.js';

let server: TestHttpServer;
let outbound: Outbound;

async function get(url: string, options: Partial<FetchOptions> = {}) {
  using reply = await outbound.fetch(url, { timeoutMs: 60_000, maxBytes: 1000, ...options }, unhurried());
  return await text(reply.body);
}

beforeAll(async () => {
  for (const name of Object.keys(process.env)) if (/proxy$/i.test(name)) delete process.env[name];
  process.env.RECON_ALLOW_PRIVATE_URLS = 'true';
  outbound = new Outbound(new Clock());
  server = await startHttpServer();
});
afterAll(async () => {
  await outbound.onApplicationShutdown();
  await server.stop();
});

it('follows redirects, and keeps credentials to their own origin', async () => {
  const other = await startHttpServer((request, reply) => reply.end(`at ${request.headers.authorization}`));
  server.handle = (_, reply) => reply.writeHead(302, { location: other.url }).end();
  expect(await get(server.url.replace('//', '//user:p%40ss@'))).toBe('at undefined');
  expect(server.requests.at(-1)!.headers.authorization).toBe(`Basic ${btoa('user:p@ss')}`);
  await other.stop();
});

it.each<[string, TestHttpServer['handle'], string]>([
  [
    'a loop of redirects',
    (_, reply) => reply.writeHead(301, { location: '/again' }).end(),
    'redirects more than 5 times',
  ],
  [
    'a redirect to a file',
    (_, reply) => reply.writeHead(301, { location: 'file:///list' }).end(),
    'not an http or https URL',
  ],
  [
    'a body that unpacks past the limit',
    (_, reply) => reply.setHeader('content-encoding', 'gzip').end(gzipSync('x'.repeat(5000))),
    'larger than 1000 bytes',
  ],
  [
    'half a body',
    (_, reply) => reply.writeHead(200, { 'content-length': 99 }).write('half', () => reply.destroy()),
    '/list: ',
  ],
  ['an error', (_, reply) => reply.writeHead(502).end('[]'), '/list answered HTTP 502'],
])('refuses %s', async (_, handle, reason) => {
  server.handle = handle;
  await expect(get(`${server.url}/list?token=secret`)).rejects.toThrow(reason);
});

it('gives up on a body that stalls', async () => {
  server.handle = (_, reply) => reply.write('and then');
  await expect(get(server.url, { timeoutMs: 200 })).rejects.toThrow('no whole answer in 0.2 s');
});

it('retries after the pause that the server asks for, a bounded number of times', async () => {
  server.requests.length = 0;
  server.handle = (_, reply) => reply.writeHead(429, { 'retry-after': '1' }).end();
  await expect(
    withRetries({ tries: 2, firstPauseMs: 1 }, unhurried(), () => get(server.url)),
  ).rejects.toThrow('429');
  expect(server.requests).toHaveLength(2);
  expect(server.requests[1]!.at - server.requests[0]!.at).toBeGreaterThanOrEqual(990);
});

it('goes through the proxy in the environment', async () => {
  const proxy = await startHttpServer((request, reply) => reply.end(`proxied ${request.url}`));
  process.env.HTTP_PROXY = proxy.url;
  const proxied = new Outbound(new Clock());
  delete process.env.HTTP_PROXY;
  using reply = await proxied.fetch(`${server.url}/list`, { timeoutMs: 60_000, maxBytes: 1000 }, unhurried());
  expect(String(await buffer(reply.body))).toBe(`proxied ${server.url}/list`);
  await Promise.all([proxied.onApplicationShutdown(), proxy.stop()]);
});
