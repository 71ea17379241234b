import { parse as parseCsv } from 'csv-parse/sync';
import { SaxesParser } from 'saxes';
import { parse as parseYaml } from 'yaml';
import { type Api, apiOf, cof } from '#test/api';
import { startStack, type TestStack } from '#test/in-process';

const IRT = '/global-irt/v1/teams';
const FJORD = {
  'short-team-name': 'Fjord-CERT',
  'official-team-name': 'Tromsø Universitë <Response> & "Team"',
  'postal-address': '1 Example Street\r\nTromsø',
  'country-code': 'NO',
  'additional-country-code': ['IS', 'JP'],
  website: ['https://fjord.example/', 'https://fjord.example/news'],
  email: 'cert@fjord.example',
  host: '=HYPERLINK("x")',
  establishment: '2008-01-05',
  'phone-numbers': ['+47 000 00 000'],
  enckeys: ['0xAAAA', '0xBBBB'],
  'constituency-code': '008',
  'source-name': 'Example',
  '-first-member-type': 'Full Member',
  '-other-tags': ['one'],
  '-recon-asns': ['64496'],
  '-recon-domains': ['fjord.example'],
  'last-modified': '2015-06-03T14:05:27+00:00',
};
const OTHERS = [
  {
    'short-team-name': 'Nation-CERT',
    'country-code': 'NO',
    constituency: 'National',
    email: 'cert@nation.example',
  },
  {
    'short-team-name': 'Campus-CERT',
    'country-code': 'NO',
    constituency: 'International',
    '-recon-networks': ['198.51.100.0 - 198.51.100.70'],
  },
  {
    'short-team-name': 'amazonia',
    'country-code': 'BR',
    email: 'cert@amazonia.example',
    '-first-member-type': 'Liaison',
  },
];

let stack: TestStack;
let api: Api;

const namesAt = async (query: string) =>
  (await api.get(`${IRT}?${query}`)).json.map((team: any) => team['short-team-name'].split('-')[0]).join(' ');

beforeAll(async () => {
  stack = await startStack();
  api = apiOf(stack);
  await api.load(JSON.stringify([{ ...FJORD, constituency: '' }, ...OTHERS]));
});
afterAll(() => stack.stop());

describe('the Global IRT API', () => {
  it('gives a bare array, with the count in a header and no empty values', async () => {
    const { text, headers } = await api.get(`${IRT}?q=fjord&offset=`, { key: '' });
    expect(text).toBe(JSON.stringify([FJORD], undefined, 2));
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-type': 'application/json; charset=utf-8',
      'content-encoding': 'gzip',
      'x-total-count': '1',
      'x-version': '1.0',
      'access-control-allow-origin': '*',
    });
  });

  it('gives the documented envelope', async () => {
    expect(
      (await api.get(`${IRT}?country=no&fields=short-team-name,email&limit=1&offset=1&envelope=true`)).json,
    ).toEqual({
      status: 'OK',
      status_code: 200,
      'status-code': 200,
      version: '1.0',
      total: 3,
      'last-modified': expect.stringMatching(/^\w{3}, \d\d \w{3} \d{4} [\d:]{8} \+0000$/),
      limit: 1,
      offset: 1,
      data: [{ 'short-team-name': 'Fjord-CERT', email: 'cert@fjord.example' }],
    });
    expect((await api.get(`${IRT}?limit=0&envelope=1`)).json).toMatchObject({ total: 4, data: [] });
  });

  it.each([
    ['', 'amazonia Campus Fjord Nation'],
    ['email=CERT@fjord.example', 'Fjord'],
    ['email=cert@fjord', ''],
    ['enckeys=0xbbbb', 'Fjord'],
    ['-first-member-type=liaison', 'amazonia'],
    ['team=cert+RESPONSE', 'Fjord'],
    ['q=tromso+iversite', 'Fjord'],
    ['q=2015-06', ''],
    ['country=jp,BR', 'amazonia Fjord'],
    ['region=americas', 'amazonia'],
    ['region=South+America', 'amazonia'],
    ['region=Eastern+Asia', 'Fjord'],
    ['sort=-country-code,-email', 'Nation Fjord Campus amazonia'],
    ['sort=-first-member-type', 'Fjord amazonia Campus Nation'],
    ['sort=--first-member-type', 'amazonia Fjord Campus Nation'],
  ])('finds by "%s"', async (query, names) => expect(await namesAt(query)).toBe(names));

  it.each([
    'callback=a.b',
    'limit=101',
    'offset=-1',
    'envelope=maybe',
    'pretty=2',
    'fields=colour',
    'sort=colour',
    'colour=red',
    'region=Atlantis',
    'country=Norway',
  ])('refuses %s, naming the parameter', async (query) => {
    expect(await api.get(`${IRT}?${query}`)).toMatchObject({
      status: 400,
      json: { status_code: 400, parameter: query.split('=')[0] },
    });
  });

  it('wraps JSON in a callback', async () => {
    const { text, headers } = await api.get(
      `${IRT}?country=br&fields=country-code&pretty=false&callback=show1`,
    );
    expect([text, headers.get('content-type')]).toEqual([
      'show1([{"country-code":"BR"}]);',
      'application/javascript; charset=utf-8',
    ]);
  });

  it.each([
    ['yml', 'application/yaml'],
    ['xml', 'application/xml'],
    ['csv', 'application/csv'],
    ['csv', 'text/csv'],
  ])('gives the same by .%s as by %s', async (extension, accept) => {
    const accepted = await api.get(IRT, { headers: { accept: `application/json;q=0.5, ${accept}` } });
    expect(accepted.text).toBe((await api.get(`${IRT}.${extension}`)).text);
    expect(accepted.headers.get('content-type')).toContain(accept);
  });

  it('keeps text as text in YAML, XML and CSV', async () => {
    const textOf = async (extension: string) => (await api.get(`${IRT}.${extension}?q=fjord`)).text;
    expect(parseYaml(await textOf('yml'), { version: '1.1' })).toEqual([FJORD]);
    const texts: string[] = [];
    const xml = new SaxesParser();
    xml.on('text', (text) => texts.push(text));
    xml.write(await textOf('xml')).close();
    expect(texts.filter((text) => text.trim())).toEqual(Object.values(FJORD).flat());
    expect(parseCsv(await textOf('csv'), { columns: true })).toMatchObject([
      { host: `'${FJORD.host}`, 'phone-numbers': '+47 000 00 000', '-first-member-type': 'Full Member' },
    ]);
  });

  it('has the older keys at /data/v1', async () => {
    expect((await api.get('/data/v1/teams?membership=full+member')).json).toMatchObject({
      status: 'OK',
      'status-code': 200,
      access: 'public',
      total: 1,
      data: [
        {
          id: 'fjord-cert',
          team: 'Fjord-CERT',
          country: 'NO',
          'country-other': ['IS', 'JP'],
          'pgp-fingerprint': '0xAAAA, 0xBBBB',
        },
      ],
    });
  });

  it.each([IRT, `${IRT}?envelope=1`, `${IRT}.yml`, `${IRT}.csv`, '/data/v1/teams'])(
    'changes nothing when %s is imported again',
    async (path) => {
      const before = await api.get(IRT);
      expect(await api.load((await api.get(path)).text)).toMatchObject({ accepted: 4, added: 0, skipped: 0 });
      expect((await api.get(IRT)).json).toEqual(before.json);
      expect(
        (await api.get(IRT, { headers: { 'if-modified-since': before.headers.get('last-modified')! } }))
          .status,
      ).toBe(304);
    },
  );
});

describe('keeping the directory', () => {
  it('lets the operator alone add, change and delete a team, and each change shows at once', async () => {
    const body = { 'short-team-name': 'New CERT', 'country-code': 'lu', email: 'a@new.example' };
    const { key } = await api.createKey({ role: 'admin', customer: 'acme' });
    expect((await api.post('/v1/teams', { body, key })).status).toBe(403);
    expect((await api.post('/v1/teams', { body })).json.data.records).toEqual([
      { id: 'new-cert', ...body, 'country-code': 'LU' },
    ]);
    expect((await api.post('/v1/teams', { body })).status).toBe(409);
    expect((await api.post('/v1/teams', { body: { ...body, colour: 'red' } })).status).toBe(400);

    const headers = { 'if-modified-since': (await api.get(IRT)).headers.get('last-modified')! };
    await api.send('PATCH', '/v1/teams/new-cert', { body: { email: null, host: 'Example' } });
    expect((await api.get(`${IRT}?country=lu`, { headers })).json).toEqual([
      { 'short-team-name': 'New CERT', 'country-code': 'LU', host: 'Example' },
    ]);
    await api.send('PUT', '/v1/teams/new-cert', { body: { 'official-team-name': 'Renamed' } });
    expect((await api.send('DELETE', '/v1/teams/new-cert')).json.data.records).toEqual([
      { id: 'new-cert', 'official-team-name': 'Renamed' },
    ]);
    expect((await api.get('/v1/teams/new-cert')).status).toBe(404);
  });
});

describe('whom to notify', () => {
  const contactsAt = async (path: string) =>
    (await api.get(path)).json.data.records[0].contacts.map(({ name, reason }: any) => `${name}: ${reason}`);

  beforeAll(async () => {
    await api.load('198.51.100.0\t24\t64496\n');
    await api.load(
      '2|ripencc|1|1|19830705|20200101|+0000\nripencc|NO|ipv4|198.51.100.0|256|20100203|allocated\n',
    );
    await api.load(
      'inetnum: 198.51.100.0 - 198.51.100.255\nnetname: EXAMPLE-NET\nabuse-mailbox: abuse@example.com\ncountry: NO\nsource: RIPE\n',
    );
    await api.load(cof('www.fjord.example A 198.51.100.1'));
  });

  it('ranks constituencies, then the abuse mailbox, then the national team', async () => {
    expect(await contactsAt('/v1/ip/198.51.100.1')).toEqual([
      'Campus-CERT: its constituency holds 198.51.100.0/26',
      'Fjord-CERT: its constituency holds AS64496',
      expect.stringMatching(/^EXAMPLE-NET: it is the abuse mailbox/),
      'Nation-CERT: it is the national team of NO',
    ]);
  });

  it("puts a name's own team first, and stops at label boundaries", async () => {
    expect((await contactsAt('/v1/names/www.fjord.example')).slice(0, 2)).toEqual([
      'Fjord-CERT: its constituency holds fjord.example',
      'Campus-CERT: its constituency holds 198.51.100.0/26',
    ]);
    expect(await contactsAt('/v1/names/notfjord.example')).toEqual([]);
    expect((await stack.recon(['lookup', 'hxxps://unseen.fjord[.]example/'])).stdout).toMatch(
      /^unseen\.fjord\.example\t.*cert@fjord\.example\n$/,
    );
  });
});
