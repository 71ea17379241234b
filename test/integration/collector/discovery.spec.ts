import { writeFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import { connect } from 'recon/client';
import { type Api, apiOf, cof, namesOf } from '#test/api';
import { startDnsServer, type TestDnsServer } from '#test/dns-server';
import { startHttpServer, type TestHttpServer } from '#test/http-server';
import { startStack, type TestStack } from '#test/in-process';

const QUERY_TIMEOUT_MS = 2500;
const ISSUER = 'C=US, O=Example, CN=Example CA';

let crtsh: TestHttpServer, spotter: TestHttpServer, dns: TestDnsServer, stack: TestStack, api: Api;

const json = (reply: ServerResponse, body: unknown) => reply.end(JSON.stringify(body));
const row = (...names: string[]) => ({
  issuer_name: ISSUER,
  common_name: names[0],
  name_value: names.join('\n'),
  entry_timestamp: '2024-01-01T01:00:00.123',
  not_before: '2024-01-01T00:00:00',
  not_after: '2024-04-01T00:00:00',
});
const issuance = (id: number, ...dns_names: string[]) => ({
  id: `${id}`,
  dns_names,
  issuer: { name: ISSUER },
  not_before: '2024-01-01T00:00:00Z',
  not_after: '2024-04-01T00:00:00Z',
});
const crtshHas = (...rows: object[]) => (crtsh.handle = (_, reply) => json(reply, rows));
/** A page for each name. */
const spotterHas = (...names: string[]) =>
  (spotter.handle = ({ url }, reply) => {
    const after = Number(/after=(\d+)/.exec(url)?.[1] ?? 0);
    json(reply, names[after] ? [issuance(after + 1, names[after])] : []);
  });

async function discover(domain: string, words?: string[], key?: string) {
  const { _meta, data } = (await api.post(`/v1/discover/${domain}`, { body: { words }, key })).json;
  return { _meta, ...Object.fromEntries(data.records.map((record: any) => [record.source, record])) };
}

async function recordsBelow(domain: string, everything = false) {
  const client = connect('records', { address: stack.grpcAddress('subdomains') });
  const records: string[] = [];
  const certificates: string[] = [];
  for await (const chunk of client.scan({ query: `*.${domain}`, scope: { everything } }))
    records.push(...chunk.records.map(({ observation: seen }) => `${seen!.name} ${seen!.answer}`));
  for await (const chunk of client.listCertificates({ domain }))
    certificates.push(...chunk.certificates.map(({ name }) => name));
  client.close();
  return { records: records.toSorted(), certificates };
}

beforeAll(async () => {
  [crtsh, spotter, dns] = await Promise.all([startHttpServer(), startHttpServer(), startDnsServer()]);
  stack = await startStack({
    variables: {
      RECON_CRTSH_URL: crtsh.url,
      RECON_CERTSPOTTER_URL: spotter.url,
      RECON_CERTSPOTTER_TOKEN: 'spotter-token',
      RECON_DNS_SERVERS: dns.address,
      RECON_REQUEST_TIMEOUT_MS: `${QUERY_TIMEOUT_MS}`,
    },
  });
  api = apiOf(stack);
}, 120_000);

afterAll(async () => {
  await stack?.stop();
  await Promise.all([crtsh.stop(), spotter.stop()]);
  dns.stop();
});

beforeEach(() => {
  crtshHas();
  spotterHas();
  crtsh.requests.length = spotter.requests.length = dns.asked.length = 0;
});

it('stores and resolves what both services know of the domain, and no certificate twice', async () => {
  crtshHas(row('www.a.example', 'other.example', 'me@a.example'), row('*.dev.a.example', 'a.example'), {});
  spotterHas('www.a.example', 'api.a.example');
  dns.zone['www.a.example'] = ['A 192.0.2.1', 'AAAA 2001:db8::1'];
  expect(await discover('a.example')).toMatchObject({
    _meta: { all_failed: false, found: 3, new: 3, partial: [] },
    crtsh: { state: 'done', found: 2, new: 2, ignored: 3, failed: false },
    certspotter: { found: 2, new: 2 },
    dns: { found: 1 },
  });
  expect(crtsh.requests.map(({ url }) => url)).toEqual(['/?q=%25.a.example&output=json']);
  expect(spotter.requests[2]).toMatchObject({
    url: '/v1/issuances?domain=a.example&include_subdomains=true&expand=dns_names&expand=issuer&after=2',
    headers: { authorization: 'Bearer spotter-token' },
  });
  expect(dns.asked.join()).not.toContain('other.example');

  expect((await discover('a.example'))._meta).toMatchObject({ found: 3, new: 0 });
  expect(await recordsBelow('a.example')).toEqual({
    records: ['www.a.example 192.0.2.1', 'www.a.example 2001:db8::1'],
    certificates: ['a.example', 'api.a.example', '*.dev.a.example', 'www.a.example'],
  });
});

it('tries again after a 502 and a false 404, and waits as long as a 429 asks', async () => {
  const statuses = [502, 404];
  crtsh.handle = (_, reply) => json(reply.writeHead(statuses.shift() ?? 200), [row('www.b.example')]);
  spotter.handle = (_, reply) => {
    spotterHas('api.b.example');
    reply.writeHead(429, { 'retry-after': '2' }).end();
  };
  // The pauses alone outlast a query's deadline.
  expect(await discover('b.example')).toMatchObject({ crtsh: { found: 1 }, certspotter: { found: 1 } });
  expect(spotter.requests[1]!.at - spotter.requests[0]!.at).toBeGreaterThan(1900);
}, 20_000);

it('reports failures with their reasons, never as zero, and keeps what had arrived', async () => {
  crtsh.handle = (_, reply) => reply.end('<html>Sorry, something went wrong</html>');
  spotter.handle = ({ url }, reply) =>
    url.includes('after')
      ? reply.writeHead(429, { 'retry-after': '3600' }).end()
      : json(reply, [issuance(1, 'www.c.example')]);
  expect(await discover('c.example')).toMatchObject({
    _meta: { all_failed: true, partial: ['crtsh', 'certspotter'] },
    crtsh: { failed: true, found: null, new: null, error: expect.stringContaining('without a JSON array') },
    certspotter: { failed: true, found: 1, error: expect.stringMatching(/429.*3600 s/) },
  });
  expect(crtsh.requests).toHaveLength(3);
  expect(namesOf(await api.search('c.example'))).toEqual(['www.c.example']);
}, 20_000);

it('says when crt.sh has cut its answer, and when pages go round in a circle', async () => {
  crtshHas(...Array(10_000).fill(row('www.d.example')));
  spotter.handle = (_, reply) => json(reply, [issuance(1, 'www.d.example')]);
  expect(await discover('d.example')).toMatchObject({
    _meta: { all_failed: false },
    crtsh: { state: 'done', warning: expect.stringContaining('10,000 rows') },
    certspotter: { failed: true, error: expect.stringContaining('no next one') },
  });
}, 20_000);

it('stores wildcards, but no random label and no word that only a wildcard answers', async () => {
  Object.assign(dns.zone, {
    '*.e.example': ['A 192.0.2.9'],
    '*.dev.e.example': ['CNAME pool.example'],
    '*.echo.e.example': ['A 192.0.2.9'],
    'pool.example': ['A 192.0.2.10'],
    'mail.e.example': ['A 192.0.2.25'],
    'db.dev.e.example': ['A 192.0.2.54'],
    '*.broken.e.example': 'SERVFAIL',
    'x.broken.e.example': ['A 192.0.2.77'],
  });
  crtshHas(row('old.e.example'));
  const words = [
    'MAIL',
    'nothing',
    'db.dev.e.example',
    'no.dev',
    'no.echo',
    'a.gone',
    'x.broken',
    'not a word',
  ];
  expect((await discover('e.example', words)).wordlist).toMatchObject({
    found: 2,
    ignored: 1,
    warning: '1 of 7 names could not be looked up',
  });
  const found = (await api.search('e.example')).json.data.records;
  expect(found.map(({ name }: any) => name)).toEqual(
    ['dev', 'db.dev', 'mail', 'old'].map((name) => `${name}.e.example`),
  );
  expect(found.filter((name: any) => name.wildcard_match).map(({ name }: any) => name)).toEqual([
    'old.e.example',
  ]);
  expect((await recordsBelow('e.example')).records).toEqual([
    '*.dev.e.example pool.example',
    '*.e.example 192.0.2.9',
    'db.dev.e.example 192.0.2.54',
    'mail.e.example 192.0.2.25',
    'old.e.example 192.0.2.9',
  ]);
});

it("keeps a customer's findings private, and counts as new what only another customer knows", async () => {
  crtshHas(row('www.f.example'));
  dns.zone['www.f.example'] = dns.zone['vpn.f.example'] = ['A 192.0.2.1'];
  for (const customer of ['acme', 'globex']) {
    const { key } = await api.createKey({ role: 'writer', customer });
    expect((await discover('f.example', ['vpn'], key))._meta).toMatchObject({ found: 2, new: 2 });
    expect(namesOf(await api.search('f.example', undefined, { key }))).toHaveLength(2);
  }
  expect((await api.search('f.example', undefined, { key: '' })).status).toBe(404);
});

it('keeps what an operator learns of a private name, and the wildcard above it, private', async () => {
  await api.load(cof('db.secret.g.example A 192.0.2.1'), 'customer=acme');
  Object.assign(dns.zone, { 'db.secret.g.example': ['A 192.0.2.2'], '*.secret.g.example': ['A 192.0.2.3'] });
  await discover('g.example');
  expect((await recordsBelow('g.example', true)).records).toEqual([
    '*.secret.g.example 192.0.2.3',
    'db.secret.g.example 192.0.2.1',
    'db.secret.g.example 192.0.2.2',
  ]);
  expect((await api.search('g.example', undefined, { key: '' })).status).toBe(404);
});

it('streams progress while crt.sh is still at work', async () => {
  const slow = Promise.withResolvers<void>();
  crtsh.handle = (_, reply) => slow.promise.then(() => json(reply, []));
  spotterHas('www.h.example');
  const reply = await fetch(`${stack.url}/v1/discover/h.example`, {
    method: 'POST',
    headers: { authorization: `Bearer ${stack.adminKey}`, accept: 'application/x-ndjson' },
  });
  let text = '';
  for await (const chunk of reply.body!.pipeThrough(new TextDecoderStream())) {
    text += chunk;
    if (text.includes('"source":"certspotter","state":"done","found":1')) slow.resolve();
  }
  expect(JSON.parse(text.trim().split('\n').at(-1)!)).toMatchObject({ _meta: { complete: true, found: 1 } });
});

it('refuses readers and bad requests before anything goes out', async () => {
  const { key } = await api.createKey();
  expect((await api.post('/v1/discover/i.example', { key })).status).toBe(403);
  expect((await api.post('/v1/discover/example')).status).toBe(400);
  expect((await api.post('/v1/discover/i.example', { body: { words: 'www' } })).status).toBe(400);
  expect([...crtsh.requests, ...spotter.requests, ...dns.asked]).toEqual([]);
});

describe('recon discover', () => {
  it('takes a pasted domain and a wordlist', async () => {
    const wordlist = join(stack.folder, 'words.txt');
    writeFileSync(wordlist, '\uFEFF# common\r\nwww\r\n\r\nftp\r\n');
    dns.zone['www.j.example'] = ['A 192.0.2.1'];
    const { code, stdout, stderr } = await stack.recon([
      'discover',
      'hxxps://j[.]example/x',
      '--wordlist',
      wordlist,
    ]);
    expect(stdout).toMatch(/^wordlist +done +1 +1$/m);
    expect(stderr).toMatch(/Found 1 name, 1 new.*subdomains j\.example/);
    expect(code).toBe(0);
  }, 20_000);

  it('fails when every source did', async () => {
    crtsh.handle = spotter.handle = (_, reply) => reply.writeHead(403).end();
    const { code, stdout, stderr } = await stack.recon(['discover', 'k.example', '--json']);
    const sources = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(sources.filter(({ error }) => error?.includes('HTTP 403'))).toHaveLength(2);
    expect({ code, stderr }).toEqual({ code: 1, stderr: 'recon: every source failed\n' });
  }, 20_000);
});
