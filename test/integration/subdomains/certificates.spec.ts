import { type Client, connect } from 'recon/client';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { CHUNK_RECORDS } from '#runtime';
import { apiOf } from '#test/api';
import { createDatabase, type TestDatabase } from '#test/database';
import { ADMIN_KEY } from '#test/environment';
import { startGateway, startService, type TestService } from '#test/in-process';

const domain = 'c.example';
const certificate = (name: string, notAfter = 9, notBefore = 1, issuer = '') => ({
  name,
  seenAt: 100,
  issuer,
  notBefore,
  notAfter,
  organisation: '',
});
// Each neighbouring pair differs in one more part of the sort key.
const IN_ORDER = [
  certificate('c.example'),
  certificate('*.c.example'),
  certificate('a.c.example', 253_402_300_799),
  certificate('a.c.example', 8, 1),
  certificate('a.c.example', 8, 2, 'CN=One, O=Société'),
  certificate('a.c.example', 8, 2, 'CN=Two'),
  certificate('b.c.example'),
];

let database: TestDatabase;
let service: TestService;
let records: Client<'records'>;
let subdomains: Client<'subdomains'>;

beforeAll(async () => {
  database = await createDatabase();
  service = await startService('subdomains', { DATABASE_URL: database.url });
  records = connect('records', service);
  subdomains = connect('subdomains', service);
  await subdomains.merge({ certificates: [...IN_ORDER.toReversed(), certificate('cc.example')] });
  await subdomains.merge({
    owner: { customer: 'acme', tlp: Tlp.RED },
    certificates: [certificate('b.c.example'), certificate('private.c.example')],
  });
});
afterAll(async () => {
  records.close();
  subdomains.close();
  await service.stop();
  await database.drop();
});

async function page(request: Parameters<typeof records.listCertificates>[0]) {
  const chunks = await Array.fromAsync(records.listCertificates({ domain, ...request }));
  return { ...chunks.at(-1), certificates: chunks.flatMap(({ certificates }) => certificates) };
}

it.each([1, 2, 7, 8])('gives every certificate once, in pages of %i', async (limit) => {
  const pages = [await page({ limit })];
  while (pages.at(-1)!.cursor) pages.push(await page({ limit, cursor: pages.at(-1)!.cursor }));
  expect(pages.flatMap(({ certificates }) => certificates)).toEqual(IN_ORDER);
  expect(pages).toHaveLength(Math.ceil(IN_ORDER.length / limit));
  expect(pages[0]!.total).toBe(IN_ORDER.length);
});

it('sends only certificates when there is no limit', async () => {
  expect(await Array.fromAsync(records.listCertificates({ domain }))).toEqual([{ certificates: IN_ORDER }]);
  expect(await Array.fromAsync(records.listCertificates({ domain: 'none.example' }))).toEqual([]);
});

it('counts what the scope may see, and a certificate of two owners once', async () => {
  expect((await page({ limit: 1, scope: { customer: 'acme' } })).total).toBe(IN_ORDER.length + 1);
});

it('does not shift a page when an earlier certificate arrives', async () => {
  const merge = (...hosts: string[]) =>
    subdomains.merge({ certificates: hosts.map((host) => certificate(`${host}.d.example`)) });
  await merge('b', 'c');
  const { cursor } = await page({ domain: 'd.example', limit: 1 });
  await merge('a');
  expect(await page({ domain: 'd.example', limit: 1, cursor })).toEqual({
    certificates: [certificate('c.d.example')],
    cursor: '',
  });
});

it('ends a page that fills its last message exactly', async () => {
  const certificates = Array.from({ length: CHUNK_RECORDS + 1 }, (_, at) => certificate('e.example', at + 1));
  await subdomains.merge({ certificates });
  const first = await page({ domain: 'e.example', limit: CHUNK_RECORDS });
  expect(first.certificates).toHaveLength(CHUNK_RECORDS);
  expect((await page({ domain: 'e.example', limit: 5, cursor: first.cursor })).certificates).toEqual([
    certificates[0],
  ]);
});

it.each(['nonsense', 'example.c. 1.5 1 CN', 'example.c. 1 1 \0'])('refuses the cursor %j', async (text) => {
  await expect(page({ limit: 1, cursor: Buffer.from(text).toString('base64url') })).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    field: 'cursor',
  });
});

it('keeps the integer cursors of the HTTP route', async () => {
  const ratelimit = await startService('ratelimit', {
    DATABASE_URL: database.url,
    RECON_ADMIN_KEY: ADMIN_KEY,
  });
  const gateway = await startGateway({ subdomains: service, ratelimit });
  onTestFinished(() => gateway.stop().finally(() => ratelimit.stop()));
  const pageAt = async (cursor: number) => {
    const { json } = await apiOf(gateway).get(`/v1/certificates/${domain}?limit=2&cursor=${cursor}`, {
      key: '',
    });
    return [json.data.records.map(({ name }: any) => name), json._meta.total, json._meta.next_cursor];
  };
  expect(await pageAt(0)).toEqual([['c.example', '*.c.example'], 7, '2']);
  expect(await pageAt(1)).toEqual([['*.c.example', 'a.c.example'], 7, '3']);
  expect(await pageAt(5)).toEqual([['a.c.example', 'b.c.example'], 7, null]);
  expect(await pageAt(Number.MAX_SAFE_INTEGER)).toEqual([[], 7, null]);
});
