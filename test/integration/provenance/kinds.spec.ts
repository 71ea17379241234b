import { type Api, apiOf, cof } from '#test/api';
import { fireholList, samplesOf } from '#test/imports';
import { startStack, type TestStack } from '#test/in-process';
import { city, mmdb } from '#test/mmdb';
import { importsOf } from '#test/provenance';
import { eventually } from '#test/waiting';

let stack: TestStack;
let api: Api;
let imports: ReturnType<typeof importsOf>;

beforeAll(async () => {
  stack = await startStack({ sample: true });
  api = apiOf(stack);
  imports = importsOf(api);
});

afterAll(() => stack?.stop());

const sample = (format: string) => samplesOf(format)[0]!.toString();
const twoOf = (file: string, ...[from, to]: [string | RegExp, string]) => [file, file.replaceAll(from, to)];
const companyPaths = async (...ends: string[]) =>
  (await api.get('/ratings/v1/companies')).json.companies.flatMap(({ guid }: any) =>
    ends.map((end) => `/ratings/v1/companies/${guid}${end}`),
  );

const attackers = (date: string, ...entries: string[]) =>
  fireholList(entries, { name: 'example_attackers', date });
const routes = (day: number, asn: number) =>
  `# Recon-Source: example\n# Recon-Date: 2025-07-0${day}T00:00:00Z\n192.0.2.0\t24\t${asn}\n`;
const team = (fields: object) =>
  JSON.stringify([{ 'short-team-name': 'Example CSIRT', 'country-code': 'NL', ...fields }]);
const company = (lines: string) => `companies:\n  - name: Example Holdings\n${lines}`;
const scan = (time: number, port: number) =>
  `<?xml version="1.0"?><nmaprun scanner="nmap" start="${time}"><host><status state="up"/>
   <address addr="198.51.100.25" addrtype="ipv4"/><ports><port protocol="tcp" portid="${port}"><state state="open"/>
   <service name="telnet" method="probed"/></port></ports></host></nmaprun>`;
const certificate = (issuer_name: string) =>
  JSON.stringify([
    {
      id: 1,
      issuer_name,
      name_value: 'new.example.com',
      not_before: '2025-01-01T00:00:00',
      not_after: '2025-04-01T00:00:00',
      entry_timestamp: '2025-01-01T00:00:00',
    },
  ]);

/** Two files of each kind that touch the same facts, and the paths whose answers show them. */
const KINDS: [kind: string, files: (string | Buffer)[], paths: () => string[] | Promise<string[]>][] = [
  [
    'DNS records',
    [
      cof('www.example.com A 203.0.113.99 1750000000', 'new.example.com A 192.0.2.7'),
      cof('new.example.com A 192.0.2.7 1600000000'),
    ],
    async () => [
      '/v1/export?full',
      '/v1/dns/*.example.com',
      '/v1/names/www.example.com',
      ...(await companyPaths('/assets', '/findings')),
    ],
  ],
  [
    'names',
    ['a.example.com\nb.example.com\n', 'b.example.com\nc.example.com\n'],
    () => ['/v1/export?full', '/v1/names/b.example.com'],
  ],
  [
    'certificates',
    [certificate('CN=One'), certificate('CN=Two')],
    () => ['/v1/certificates/example.com', '/v1/export?full'],
  ],
  [
    'feeds',
    [
      attackers('Tue Jul  1 06:00:00 UTC 2025', '198.51.100.25'),
      attackers('Wed Jul  2 06:00:00 UTC 2025', '198.51.100.25', '203.0.113.99'),
    ],
    async () => [
      '/v1/feeds',
      '/v1/ip/198.51.100.25',
      '/v1/ip/203.0.113.99',
      ...(await companyPaths('/findings')),
    ],
  ],
  [
    'routes',
    [routes(1, 64499), routes(2, 64500)],
    async () => ['/v1/ip/192.0.2.130', '/v1/asns/64499', ...(await companyPaths('/assets'))],
  ],
  ['provider ranges', twoOf(sample('aws'), 'eu-west-1', 'eu-north-1'), () => ['/v1/ip/192.0.2.1']],
  [
    'allocations',
    twoOf(sample('delegated'), /\|(?:NA|EU)\|/g, '|NO|'),
    () => ['/v1/ip/192.0.2.1', '/v1/asns/64496'],
  ],
  ['registrations', twoOf(sample('whois'), 'abuse@', 'noc@'), () => ['/v1/ip/198.51.100.1']],
  ['AS names', ['{"64496": "First, US"}', '{"64496": "Second, US"}'], () => ['/v1/asns/64496']],
  [
    'locations',
    ['Oslo', 'Bergen'].map((name) => mmdb({ '192.0.2.0/24': city('NO', 'South', name, 60, 10) })),
    () => ['/v1/ip/192.0.2.1'],
  ],
  ['teams', [team({ email: 'wrong@example.com' }), team({ host: 'Another host' })], () => ['/v1/teams']],
  [
    'companies',
    [
      company('    domains: [wrong.example]\n    subsidiaries:\n      - name: Intruder\n'),
      company('    industry: Retail\n    domains: [example.com]\n'),
    ],
    async () => ['/ratings/v1/companies', ...(await companyPaths('/assets', '/company-tree'))],
  ],
  ['scans', [scan(1750000000, 23), scan(1751000000, 2323)], () => companyPaths('/findings')],
];

/** A reply without what differs from one request to the next. Findings are listed as they appeared, or came back. */
function comparable({ text }: { text: string }) {
  const lines = text
    .replace(/"(request_id|age)":[^,}]+/g, '"$1":0')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  if (text.includes('temporary_id'))
    lines[0].results.sort((a: any, b: any) => a.temporary_id.localeCompare(b.temporary_id));
  return lines;
}

describe.each(KINDS)('%s', (_, [first, second], paths) => {
  const answers = async () => {
    const replies = await Promise.all((await paths()).map((path) => api.get(path)));
    return replies.map(comparable);
  };
  const load = (file: string | Buffer, query = '') => api.load(file, `modified_at=${now}&${query}`);
  let now: number;
  let before: unknown;

  beforeAll(async () => {
    now = Math.floor(Date.now() / 1000);
    before = await answers();
  });

  it('are reported on by a dry run, and not stored', async () => {
    const dry = await load(first!, 'dry_run');
    expect(await answers()).toEqual(before);
    const { id, ...report } = await load(first!);
    expect(dry).toEqual(report);
    expect(await answers()).not.toEqual(before);
    await imports.undo(id);
    expect(await answers()).toEqual(before);
  });

  it('are undone in any order', async () => {
    const [one, two] = [await load(first!), await load(second!)];
    await imports.undo(one.id);
    const withoutFirst = await answers();
    expect(withoutFirst).not.toEqual(before);
    await imports.undo(two.id);
    expect(await answers()).toEqual(before);

    const alone = await load(second!);
    // Companies' assets follow an import in the background, though they follow an undo at once.
    await eventually(async () => expect(await answers()).toEqual(withoutFirst));
    await imports.undo(alone.id);
  });

  it('are forgotten by their source', async () => {
    const { id } = await load(first!, 'default_source=mistake');
    const { counts } = await imports.forget({ source: 'mistake', dry_run: true });
    expect(counts).not.toEqual({});
    expect(await answers()).not.toEqual(before);
    expect((await imports.forget({ source: 'mistake' })).counts).toEqual(counts);
    expect(await answers()).toEqual(before);
    expect(await imports.show(id)).toMatchObject({ state: 'forgotten', undo_until: null });
  });
});

it('has nothing left once the sample is forgotten', async () => {
  const isLoaded = async () => (await api.get('/v1/sample', { key: '' })).json.loaded;
  expect(await isLoaded()).toBe(true);
  await imports.forget({ source: 'sample' });
  expect(await isLoaded()).toBe(false);
  expect((await api.get('/v1/export?full')).text).toBe('');
  for (const path of ['/v1/feeds', '/v1/teams']) expect((await api.get(path)).json.data.records).toEqual([]);
  expect((await api.get('/ratings/v1/companies')).json.companies).toEqual([]);
  expect((await api.get('/v1/ip/203.0.113.99')).text).not.toMatch(/6450|attackers/);
});
