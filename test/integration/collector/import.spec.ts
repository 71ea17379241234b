import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { CollectorServiceService, ImportOptions } from '#contracts/collector/v1/collector';
import { EnrichmentServiceService } from '#contracts/enrichment/v1/enrichment';
import { ReputationServiceService } from '#contracts/reputation/v1/reputation';
import { StatusServiceService } from '#contracts/status/v1/status';
import { SearchRequest, SubdomainsServiceService } from '#contracts/subdomains/v1/subdomains';
import { createDatabase, type TestDatabase } from '#test/database';
import { fireholList, inChunks, manyPairs, refusal } from '#test/imports';
import { ROOT } from '#test/environment';
import { startService, type TestService } from '#test/in-process';
import { eventually, unhurried } from '#test/waiting';

let database: TestDatabase;
let subdomains: TestService, enrichment: TestService, reputation: TestService, collector: TestService;
let teams: TestService, attribution: TestService;

beforeAll(async () => {
  database = await createDatabase();
  [subdomains, enrichment, reputation, teams] = await Promise.all(
    ['subdomains', 'enrichment', 'reputation', 'teams'].map((name) =>
      startService(name, { DATABASE_URL: database.url }),
    ),
  );
  const stores = {
    DATABASE_URL: database.url,
    RECON_SUBDOMAINS_ADDRESS: subdomains.address,
    RECON_ENRICHMENT_ADDRESS: enrichment.address,
    RECON_REPUTATION_ADDRESS: reputation.address,
    RECON_TEAMS_ADDRESS: teams.address,
  };
  attribution = await startService('attribution', stores);
  collector = await startService('collector', { ...stores, RECON_ATTRIBUTION_ADDRESS: attribution.address });
});

afterAll(async () => {
  await Promise.all(
    [collector, attribution, teams, subdomains, enrichment, reputation].map((service) => service?.stop()),
  );
  await database.drop();
});

/** `afterwards` runs once the content has been sent, while the upload is still open. */
function upload(
  content: string | Buffer,
  options: Partial<ImportOptions> = {},
  afterwards?: () => Promise<void>,
) {
  async function* requests() {
    yield { options: ImportOptions.create(options), content: Buffer.alloc(0) };
    for await (const chunk of inChunks(content)) yield { options: undefined, content: chunk };
    await afterwards?.();
  }
  return collector.connection.client(CollectorServiceService).import(requests(), unhurried());
}

async function search(domain: string, request: Partial<SearchRequest> = {}) {
  const client = subdomains.connection.client(SubdomainsServiceService);
  const chunks = await Array.fromAsync(
    client.search(SearchRequest.create({ domain, ...request }), unhurried()),
  );
  return { total: chunks.at(-1)!.summary!.total, found: chunks.flatMap((chunk) => chunk.subdomains) };
}

const totalBelow = async (domain: string) => (await search(domain, { limit: 1 })).total;

async function listingsOf(address: string) {
  const client = reputation.connection.client(ReputationServiceService);
  return (await client.lookup({ addresses: [address] }, unhurried())).results[0].listings;
}

it('imports the examples with no options', async () => {
  for (const file of readdirSync(`${ROOT}examples`)) {
    expect(await upload(readFileSync(`${ROOT}examples/${file}`))).toMatchObject({ skipped: 0 });
  }
  const { found } = await search('example.com');
  expect(found.find(({ name }) => name === 'q7x.dev.example.com')?.wildcardMatch).toBe(true);
  expect(found.find(({ name }) => name === 'shop.example.com')?.cname).toEqual([
    'store.example.net',
    'edge.cdn.example.org',
  ]);
  expect(await listingsOf('198.51.100.25')).toMatchObject([
    { feed: 'firehol-example-attackers', current: false },
  ]);

  const client = enrichment.connection.client(EnrichmentServiceService);
  const { results, networks } = await client.lookup({ addresses: ['192.0.2.129'] }, unhurried());
  expect(results[0].networks.map((index) => networks[index].prefix)).toEqual([
    '192.0.2.128/28',
    '192.0.2.128/25',
    '192.0.2.0/24',
    '0.0.0.0/0',
  ]);
});

it('adds nothing when a file comes again, however it was saved', async () => {
  const content = manyPairs(21_000, 'again.test');
  expect(await upload(content)).toMatchObject({ accepted: 21_000, added: 21_000 });
  expect(await upload(gzipSync(content.replaceAll('\n', '\r\n')))).toMatchObject({
    accepted: 21_000,
    added: 0,
  });
  expect(await totalBelow('again.test')).toBe(21_000);
});

it("keeps a customer's names private", async () => {
  await upload('a.private.test\n', { owner: { customer: 'acme', tlp: 0 } });
  expect(await totalBelow('private.test')).toBe(0);
  expect((await search('private.test', { scope: { customer: 'acme', everything: false } })).total).toBe(1);
});

it.each([
  ['plain', (text: string) => text],
  ['gzip', (text: string) => gzipSync(text).subarray(0, -8)],
])('drops the partial batch of a %s upload that is cancelled', async (kind, save) => {
  const domain = `${kind}.cancelled.test`;
  const content = manyPairs(9000, domain);
  const cancelled = upload(save(content), {}, async () => {
    await eventually(async () => expect(await totalBelow(domain)).toBe(5000));
    throw new Error('gave up');
  });
  await expect(cancelled).rejects.toThrow('gave up');
  expect(await upload(content)).toMatchObject({ added: 4000 });
});

it('keeps the whole records of a file that breaks off', async () => {
  const reply = await upload(gzipSync(manyPairs(500, 'broken.test')).subarray(0, -200));
  expect(reply.truncated).toBe(true);
  expect(await totalBelow('broken.test')).toBe(reply.accepted);
});

it('delists nobody when a feed goes wrong', async () => {
  await upload(fireholList(['192.0.2.200']), { feed: 'wrong' });
  const others = Array.from({ length: 9000 }, (_, index) => `2001:db8::${index}`);
  const later = { feed: 'wrong', at: 1_750_000_000 };
  for (const content of ['<html>Error</html>', '', fireholList(others, { promised: '20000 unique IPs' })]) {
    await expect(upload(content, later)).rejects.toMatchObject({ kind: 'invalid' });
    await expect(upload(content, { ...later, format: 'firehol' })).rejects.toMatchObject({ kind: 'invalid' });
  }
  expect(await listingsOf('192.0.2.200')).toMatchObject([{ current: true }]);
  expect(await listingsOf('2001:db8::1')).toEqual([]);

  expect(await upload(fireholList([]), later)).toMatchObject({ source: 'wrong', retired: 1 });
});

it('says why it refuses a file without waiting for the rest', async () => {
  const neverEnds = () => new Promise<void>(() => {});
  await expect(upload(gzipSync('some words\n'.repeat(50_000)), {}, neverEnds)).rejects.toMatchObject(
    refusal(/Known formats/),
  );
});

it('serves its status', async () => {
  const status = await collector.connection.client(StatusServiceService).getStatus({}, unhurried());
  expect(status.counts).toEqual({});
});

it('fails when a store is down', async () => {
  await Promise.all([subdomains.stop(), enrichment.stop()]);
  for (const content of [manyPairs(70_000), '192.0.2.0\t24\t64496\n'.repeat(50_000)]) {
    await expect(upload(content)).rejects.toMatchObject(refusal(/is unavailable/, 'unavailable'));
  }
});
