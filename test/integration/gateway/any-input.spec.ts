import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { text as textOf } from 'node:stream/consumers';
import { parse as parseCsv } from 'csv-parse/sync';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { type Api, apiOf } from '#test/api';
import { startHttpServer, type TestHttpServer } from '#test/http-server';
import { startStack, type TestStack } from '#test/in-process';
import { type AnyRequest, anyRequest, cursorsNear, encoded } from './any-request.js';
import { FILES, oddText } from './leaves.js';

const SEED = Number(process.env.ANY_INPUT_SEED ?? 1);
/** Requests to an operation in one round. */
const RUNS = Number(process.env.ANY_INPUT_RUNS ?? 16);
// What was written is read back, and nothing is deleted until the end.
const ROUNDS = ['post', 'get', 'patch', 'put', 'get', 'options', 'delete'];
const AT_ONCE = 4;

const SERVED = fc.sample(oddText, { seed: SEED, numRuns: FILES.length }).map((text, at) => FILES[at]!(text));

let outside: TestHttpServer;
let stack: TestStack;
let api: Api;
let customer: { id: string; key: string };

beforeAll(async () => {
  outside = await startHttpServer(({ url }, reply) => reply.end(SERVED[Number.parseInt(url.slice(1))]));
  const variables = {
    RECON_TRUSTED_PROXIES: '127.0.0.1',
    RECON_ALLOW_PRIVATE_URLS: 'true',
    RECON_SOURCES_MIRROR: outside.url,
  };
  stack = await startStack({ sample: true, variables });
  api = apiOf(stack);
  customer = await api.createKey({ role: 'admin', customer: 'acme' });
  await api.post('/v1/watches', { body: { target: 'example.com' } });
  await api.post('/v1/sources', { body: { name: 'mine', url: `${outside.url}/1` } });
});
afterAll(async () => {
  await stack.stop();
  await outside.stop();
});

/** Sends the path and headers as they are, which `fetch` would tidy or refuse. */
async function send(method: string, { path, query, headers, body }: AnyRequest, key = stack.adminKey) {
  // The last word on a prune is that it removes nothing.
  const pairs =
    path === '/v1/prune' ? [...query.filter(([name]) => name !== 'dry_run'), ['dry_run', 1]] : query;
  const url = `${path}?${pairs.map((pair) => pair.map(encoded).join('=')).join('&')}`;
  const sent = {
    authorization: `Bearer ${key}`,
    'content-length': Buffer.byteLength(body ?? ''),
    ...headers,
  };
  const request = httpRequest(stack.url, { method, path: url, headers: sent, agent: false });
  const [reply] = await once(request.end(Buffer.from(body ?? '')), 'response');
  return { status: reply.statusCode as number, headers: reply.headers, text: await textOf(reply) };
}

/** The IDs that exist now, by the name of a parameter. Built-in sources are left out, and so are never enabled. */
async function realIds() {
  const idsAt = async (path: string): Promise<string[]> =>
    (await api.get(path)).json.data.records
      .map(({ id }: any) => id)
      .filter((id: string) => id !== customer.id);
  const { companies } = (await api.get('/v1/companies')).json;
  // The sample's group has the assets that requests name, so it is asked for as often as all the others.
  const group = companies.find((company: any) => company.primary_domain === 'example.com') ?? companies[0];
  const guids: string[] = companies.flatMap(({ guid }: any) => [guid, group.guid]);
  const ids: Record<string, string[]> = {
    keys: await idsAt('/v1/keys'),
    teams: await idsAt('/v1/teams'),
    watches: await idsAt('/v1/watches'),
  };
  const sources = (await api.get('/v1/sources')).json.data.records.filter((source: any) => !source.built_in);
  return (path: string) => (name: string) => {
    if (name === 'url') return SERVED.map((_, at) => `${outside.url}/${at}`);
    if (path.startsWith('/v1/sources/') && /^names?$/.test(name))
      return sources.map((source: any) => source.name);
    return (
      (name === 'id' ? ids[path.split('/')[2]!] : /guid$|^company$/.test(name) ? guids : undefined) ?? []
    );
  };
}

describe('stored text', () => {
  const TEXT = `=cmd|'/c a'!A1,"<b>&amp;]]>'); DROP TABLE teams; --`;

  it('stays text in JSON, SQL, CSV and XML', async () => {
    const body = { 'short-team-name': TEXT, host: '@a\r\n\u001b\uffff' };
    expect((await api.post('/v1/teams', { body })).status).toBe(201);
    const found = (format: string) =>
      api.get(`/global-irt/v1/teams.${format}?fields=short-team-name,host&short-team-name=${encoded(TEXT)}`);
    expect((await found('json')).json).toEqual([body]);
    expect(parseCsv((await found('csv')).text)[1]).toEqual([`'${TEXT}`, `'${body.host}`]);

    const texts: string[] = [];
    const xml = new SaxesParser();
    xml.on('text', (text) => texts.push(text));
    xml.write((await found('xml')).text).close();
    expect(texts.filter((text) => text.trim())).toEqual([TEXT, '@a\r\n\ufffd\ufffd']);
  });

  it('stays out of the syntax of headers', async () => {
    const { headers } = await send('GET', {
      path: '/v1/companies',
      query: [
        ['limit', 1],
        ['note', '>\r\nX-Injected: 1'],
      ],
      headers: { host: 'a>; rel="last", <b', 'x-request-id': 'a" level="error' },
      body: undefined,
    });
    expect(headers.link).toMatch(/^<[^<>"\s]+>; rel="next"$/);
    expect(headers['x-request-id']).toMatch(/^[\da-f-]{36}$/);
    expect(headers).not.toHaveProperty('x-injected');
  });
});

it(`answers any request to any route without a fault of its own (ANY_INPUT_SEED=${SEED})`, async () => {
  const document = (await api.get('/openapi.json')).json;
  const faults = new Map<string, string>();
  const tally = { sent: 0, accepted: 0, cursors: 0 };
  const accepts = new Map<string, boolean>();
  let seed = SEED * 100_000;

  async function attempt(method: string, path: string, request: AnyRequest, key: string) {
    const route = `${method} ${path}`;
    const { status, text } = await send(method, request, key).catch((error) => ({
      status: 0,
      text: `${error}`,
    }));
    tally.sent++;
    if (status >= 200 && status < 300) tally.accepted++;
    accepts.set(route, accepts.get(route) || (status >= 200 && status < 300));
    // Nothing listens on port 9, and a download that fails is a 503.
    const isOutsideDown = status === 503 && route === 'POST /v1/imports/url' && request.body?.includes(':9/');
    if (status === 0 || (status >= 500 && !isOutsideDown))
      faults.set(
        `${route} gave ${status || text}`,
        JSON.stringify(request).replace(/([^"]{60})[^"]{40,}/g, '$1…'),
      );
    return /"next_cursor":"([^"]+)"/.exec(text)?.[1];
  }

  for (const round of ROUNDS) {
    const knownAt = await realIds();
    const method = round.toUpperCase();
    const cases = Object.entries<any>(document.paths)
      .filter(([, operations]) => operations[round])
      .flatMap(([path, operations]) =>
        fc
          .sample(anyRequest(document, path, operations[round], knownAt(path)), {
            seed: seed++,
            numRuns: RUNS,
            unbiased: true,
          })
          .map((request, index) => ({ path, request, index })),
      )
      .values();
    const work = async () => {
      for (const { path, request, index } of cases) {
        const key = index % 6 === 5 ? customer.key : stack.adminKey;
        const next = await attempt(method, path, request, key);
        for (const cursor of next ? fc.sample(cursorsNear(next), { seed: seed + index, numRuns: 8 }) : []) {
          const query = request.query.filter(([name]) => name !== 'cursor');
          await attempt(method, path, { ...request, query: [...query, ['cursor', cursor]] }, key);
          tally.cursors++;
        }
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
  }

  const logged = stack.output().split('\n');
  const errors = logged.filter((line) => line.includes('"level":"error"')).map((line) => line.slice(0, 400));
  expect({ faults: Object.fromEntries(faults), errors }).toEqual({ faults: {}, errors: [] });
  expect(logged.filter((line) => /[\p{Cc}\p{Cf}]|^X-Injected/u.test(line))).toEqual([]);

  expect(accepts.size).toBe(Object.values<object>(document.paths).flatMap(Object.keys).length);
  expect([...accepts.values()].filter(Boolean).length / accepts.size).toBeGreaterThan(0.8);
  expect([accepts.get('POST /v1/imports/url'), accepts.get('POST /v1/sources/{name}/run')]).toEqual([
    true,
    true,
  ]);
  expect(tally.accepted / tally.sent).toBeGreaterThan(0.3);
  expect(tally.cursors).toBeGreaterThan(0);
});
