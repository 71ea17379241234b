import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { MergeRequest, SubdomainsServiceService } from '#contracts/subdomains/v1/subdomains';
import { Connection } from '#rpc';
import { type Api, apiOf, cof } from '#test/api';
import { describeWith, outputOf } from '#test/programs';
import { startStack, type TestStack } from '#test/in-process';
import { unhurried } from '#test/waiting';

const LONG_TEXT = randomBytes(3000).toString('base64url');
let stack: TestStack;
let api: Api;
let keys: Record<'anonymous' | 'acme' | 'other' | 'admin', string>;

const line = (rrname: string, rrtype: string, rdata: string) =>
  JSON.stringify({ rrname, rrtype, rdata, time_first: 50, time_last: 60 });
const rowsOf = ({ json }: { json: any }) =>
  json.data.map((row: any) => `${row.query} ${row.rrtype} ${row.answer}`);

async function merge(request: Parameters<typeof MergeRequest.create>[0]) {
  const connection = new Connection('subdomains', stack.grpcAddress('subdomains'));
  await connection.client(SubdomainsServiceService).merge(MergeRequest.create(request), unhurried());
  connection.close();
}

beforeAll(async () => {
  stack = await startStack({ variables: { RECON_ANONYMOUS_PER_MINUTE: '1000' } });
  api = apiOf(stack);
  const [acme, other] = await Promise.all(
    [7, 'other'].map((customer) => api.createKey({ customer, role: 'writer' })),
  );
  keys = { anonymous: '', acme: acme.key, other: other.key, admin: stack.adminKey };
  await api.load(
    [
      cof(
        'example.com A 192.0.2.1 100 400 5',
        'example.com AAAA 2001:db8::1 100 300',
        'www.example.com CNAME example.com. 100 200',
        'self.example CNAME self.example',
      ),
      line('example.org', 'MX', '10 Example.com.'),
      line('example.org', 'MX', '20 example.com.'),
      line('_sip._tcp.example.org', 'SRV', '0 5 5060 example.com.'),
      ...['Token=AbC', 'a\0b', LONG_TEXT, `${LONG_TEXT}x`].map((text) =>
        line('txt.example.com', 'TXT', text),
      ),
    ].join('\n'),
  );
  const observation = {
    name: 'ttl.example.net',
    type: 'A',
    answer: '192.0.2.130',
    firstSeen: 1,
    lastSeen: 2,
    minTtl: 30,
    maxTtl: 60,
  };
  await merge({
    observations: [observation, { ...observation, rrclass: 'CH' }],
    negatives: [{ name: 'gone.example.net', at: 9 }],
  });
  await api.load(cof('shared.t.example A 203.0.113.1 100 200 1'));
  await api.load(cof('shared.t.example A 203.0.113.1 150 250 10'), 'tlp=white', { key: keys.other });
  await api.load(
    cof(
      'shared.t.example A 203.0.113.1 50 900 100',
      'secret.t.example A 203.0.113.1',
      'shared.t.example CNAME secret.t.example',
    ),
    '',
    { key: keys.acme },
  );
  await api.load('secret-listed.t.example\n', '', { key: keys.acme });
  await merge({
    owner: { customer: '7' },
    certificates: [{ name: 'secret-certified.t.example', seenAt: 5 }],
  });
});
afterAll(() => stack.stop());

describe('/pdns/v3', () => {
  it('has the documented container and row', async () => {
    expect((await api.get('/pdns/v3/TTL.example.net.?rrClass=in')).json).toEqual({
      responseCode: 200,
      count: 1,
      limit: 25,
      offset: 0,
      currentPage: 1,
      size: 1,
      messages: [],
      metaData: {},
      data: [
        {
          rrclass: 'in',
          rrtype: 'a',
          query: 'ttl.example.net',
          answer: '192.0.2.130',
          times: 1,
          tlp: 'white',
          customer: null,
          firstSeenTimestamp: 1e3,
          lastSeenTimestamp: 2e3,
          minTtl: 30,
          maxTtl: 60,
          createdTimestamp: 0,
          lastUpdatedTimestamp: 0,
          flags: [],
        },
      ],
    });
  });

  it('matches names and answers, hosts inside MX and SRV too, last seen first', async () => {
    expect(rowsOf(await api.get('/pdns/v3/EXAMPLE.com.'))).toEqual([
      'example.com a 192.0.2.1',
      'example.com aaaa 2001:db8::1',
      'www.example.com cname example.com',
      'example.org mx 10 example.com',
      'example.org mx 20 example.com',
      '_sip._tcp.example.org srv 0 5 5060 example.com',
    ]);
    expect((await api.get('/pdns/v3/self.example')).json.data).toMatchObject([{ times: 1 }]);
  });

  it.each([
    ['2001:0DB8:0:0:0:0:0:1', '2001:db8::1'],
    ['2001%3Adb8%3A%3A1', '2001:db8::1'],
    ['Token=AbC', 'Token=AbC'],
    ['a%00b', 'a\0b'],
    [LONG_TEXT, LONG_TEXT],
  ])('finds an answer by its value (%#)', async (query, answer) => {
    expect((await api.get(`/pdns/v3/${query}`)).json.data).toMatchObject([{ answer }]);
  });

  it('filters and pages alike by GET and POST, with the exact count', async () => {
    const byGet = await api.get('/pdns/v3/example.com?rrType=A&rrType=mx&limit=2&offset=2');
    expect(byGet.json).toMatchObject({
      count: 3,
      size: 1,
      currentPage: 2,
      data: [{ answer: '20 example.com' }],
    });
    const body = {
      query: 'example.com',
      rrType: ['a', 'MX'],
      rrClass: [],
      limit: 2,
      offset: '2',
      aggregateResult: 'true',
      tlp: null,
    };
    expect((await api.post('/pdns/v3/search', { body })).json).toEqual(byGet.json);
    expect((await api.get('/pdns/v3/example.com?offset=99')).json).toMatchObject({
      count: 6,
      data: [],
      messages: [],
    });
  });

  it('reads a form in the body of a GET', async () => {
    const script = `require('http').request(process.argv[1], { headers: { 'content-length': 8 } }, (reply) => reply.pipe(process.stdout)).end('rrType=A')`;
    expect(
      JSON.parse(await outputOf(process.execPath, ['-e', script, `${stack.url}/pdns/v3/example.com`])).count,
    ).toBe(1);
  });

  it('says that nothing was found, and what it ignored', async () => {
    const { status, json } = await api.get('/pdns/v3/nothing.example?sortBy=x');
    expect([status, json.data]).toEqual([200, []]);
    expect(json.messages).toMatchObject([
      { type: 'INFO', messageTemplate: 'object.not.found' },
      { type: 'WARNING' },
    ]);
  });

  it.each([
    'limit=-1',
    'offset=x',
    'rrType=NOPE',
    'rrClass=X',
    'tlp=mauve',
    'aggregate=perhaps',
    'customerID=a b',
  ])('refuses %s with 412', async (query) => {
    const { status, json } = await api.get(`/pdns/v3/example.com?${query}`);
    expect([status, json]).toMatchObject([
      412,
      { responseCode: 412, data: null, messages: [{ field: query.split('=')[0] }] },
    ]);
  });

  it('words a wrong key and a spent quota as its own', async () => {
    const wrong = await api.get('/pdns/v3/example.com', { key: '', headers: { 'argus-api-key': '1/2/3' } });
    expect([wrong.status, wrong.json]).toMatchObject([
      401,
      { data: null, messages: [{ messageTemplate: 'authentication.failed' }] },
    ]);
    const { key } = await api.createKey({ per_minute: 1 });
    await api.get('/pdns/v3/example.com', { key });
    const { status, json } = await api.get('/pdns/v3/example.com', { key });
    expect([status, json.messages]).toEqual([
      402,
      [
        {
          message: 'Resource limit exceeded',
          messageTemplate: 'resource.limit.exceeded',
          type: 'ACTION_ERROR',
        },
      ],
    ]);
    expect(json.metaData.millisUntilResourcesAvailable).toBeGreaterThan(30_000);
  });
});

describe('customers', () => {
  const SHARED = '/pdns/v3/shared.t.example?rrType=A';
  const seenBy = async (caller: keyof typeof keys, query: string) =>
    (await api.get(`${SHARED}&${query}`, { key: keys[caller] })).json.data.map((row: any) => [
      row.times,
      row.tlp,
      row.customer?.id ?? null,
    ]);

  it.each([
    ['anonymous', '', [[11, 'white', null]]],
    ['anonymous', 'aggregate=false', [[11, 'white', null]]],
    ['anonymous', 'customerID=other&includeAnonymous=false', []],
    ['acme', '', [[111, 'amber', null]]],
    [
      'acme',
      'aggregate=false',
      [
        [100, 'amber', 7],
        [11, 'white', null],
      ],
    ],
    ['acme', 'tlp=WHITE', [[11, 'white', null]]],
    ['acme', 'includeAnonymous=false', [[100, 'amber', null]]],
    ['acme', 'customerID=other', [[11, 'white', null]]],
    [
      'other',
      'aggregate=false',
      [
        [10, 'white', 'other'],
        [1, 'white', null],
      ],
    ],
  ] as const)('%s asking with "%s"', async (caller, query, rows) =>
    expect(await seenBy(caller, query)).toEqual(rows),
  );

  it("no route shows a customer's amber records to others, even when all ask at once", async () => {
    const paths = ['pdns/v3', 'pdns/v3/cof', 'pdns/query', 'v1/dns'].flatMap((route) =>
      ['shared.t.example', 'secret.t.example', '203.0.113.1'].map((query) => `/${route}/${query}`),
    );
    paths.push(
      '/v1/dns/*.t.example?limit=1',
      '/v1/dns/203.0.113.0/24?limit=1',
      '/v1/certificates/t.example',
      '/v1/export',
      '/v1/export?full',
      '/v1/status',
    );
    const answersFor = async (key: string) => {
      const searches = ['t.example', 't.example?limit=1'].map((query) =>
        api.search(query, { 'ip.history': true }, { key }),
      );
      const replies = await Promise.all([...searches, ...paths.map((path) => api.get(path, { key }))]);
      return replies.map(({ text }) => text.replace(/"request_id":"[^"]+"/, ''));
    };
    const [anonymous, other, acme] = await Promise.all(
      [keys.anonymous, keys.other, keys.acme].map(answersFor),
    );
    expect(acme!.join()).toMatch(/secret-certified.*secret-listed/);

    // With the customer's rows gone, the others must be told exactly what they were told before.
    const tables = ['observations', 'names', 'certificate_names'];
    const each = (sql: (table: string) => string) => stack.database.query(tables.map(sql).join(';'));
    await each(
      (table) =>
        `CREATE TABLE ${table} AS SELECT * FROM subdomains.${table} WHERE tlp > 1; DELETE FROM subdomains.${table} WHERE tlp > 1`,
    );
    try {
      expect(await Promise.all([keys.anonymous, keys.other].map(answersFor))).toEqual([anonymous, other]);
    } finally {
      await each((table) => `INSERT INTO subdomains.${table} TABLE public.${table}`);
    }
  });
});

describe('Common Output Format', () => {
  it.each(['/pdns/v3/cof', '/pdns/query'])('is an object a line at %s', async (route) => {
    const { text } = await api.get(`${route}/192.0.2.1`, { headers: { accept: 'text/html' } });
    expect(text).toBe(
      '{"rrname":"example.com","rrtype":"A","rdata":"192.0.2.1","time_first":100,"time_last":400,"count":5}\n',
    );
    expect(await api.get(`${route}/nothing.example`)).toMatchObject({ status: 200, text: '' });
  });

  it("pages and filters by CIRCL's headers", async () => {
    const page = (cursor = '') =>
      api.get('/pdns/query/example.com', {
        headers: {
          'dribble-filter-rrtype': 'MX',
          'dribble-paginate-count': '1',
          'dribble-paginate-cursor': cursor,
        },
      });
    const first = await page();
    const second = await page(first.headers.get('x-dribble-cursor')!);
    expect([...first.lines, ...second.lines].map(({ rdata }) => rdata)).toEqual([
      '10 example.com',
      '20 example.com',
    ]);
    expect(second.headers.has('x-dribble-cursor')).toBe(false);
  });

  describeWith('dnsdbq', ['dnsdbq', '-v'])('a client', () => {
    it('works unchanged', async () => {
      const config = `${stack.folder}/dnsdbq.conf`;
      writeFileSync(config, `CIRCL_SERVER="${stack.url}/pdns/query"\nCIRCL_AUTH="analyst:${keys.acme}"\n`);
      const ask = (...query: string[]) =>
        outputOf('dnsdbq', ['-u', 'circl', ...query], { PATH: process.env.PATH, DNSDBQ_CONFIG_FILE: config });
      expect(await ask('-r', 'secret.t.example')).toMatch(/secret\.t\.example\s+A\s+203\.0\.113\.1/);
      expect(JSON.parse(await ask('-j', '-i', '192.0.2.1'))).toMatchObject({
        rrname: 'example.com',
        count: 5,
      });
    });
  });
});

describe('/v1/dns', () => {
  const recordsOf = async (query: string) =>
    (await api.get(`/v1/dns/${query}`)).json.data.records.map(
      (record: any) => `${record.rrname} ${record.rrtype}`,
    );

  it.each([
    ['*.example.com?type=cname,A', ['www.example.com CNAME']],
    ['192.0.2.0/25', ['example.com A']],
    ['2001:db8::%2F32', ['example.com AAAA']],
    ['example.com?since=300', ['example.com A', 'example.com AAAA']],
    ['example.com?until=1970-01-01T00:00:50Z&type=SRV&type=A', ['_sip._tcp.example.org SRV']],
  ])('answers %s', async (query, records) => expect(await recordsOf(query)).toEqual(records));

  it.each(['example.com?', '*.example.com?', '0.0.0.0/0?', '*.t.example?aggregate=false&'])(
    'reaches each record of %s once by cursor',
    async (query) => {
      const { data, _meta } = (await api.get(`/v1/dns/${query}`)).json;
      const paged = [];
      for (let cursor = ''; cursor !== null;) {
        const page = (await api.get(`/v1/dns/${query}limit=1&cursor=${cursor}`)).json;
        expect(page._meta.total).toBe(_meta.total);
        paged.push(...page.data.records);
        cursor = page._meta.next_cursor;
      }
      expect(paged).toEqual(data.records);
      expect(paged.length).toBeGreaterThan(3);
    },
  );

  it.each([
    ['192.0.2.0/33', 400],
    ['a..b', 400],
    ['example.com?cursor=AAAA', 400],
    ['nothing.example', 404],
  ])('refuses %s', async (query, status) => {
    expect((await api.get(`/v1/dns/${query}`)).status).toBe(status);
  });

  it('is fronted by recon pdns', async () => {
    expect(await stack.recon(['pdns', ' 192.0.2[.]1 '])).toEqual({
      code: 0,
      stdout: 'example.com\tA\t192.0.2.1\n',
      stderr: 'Searching 192.0.2.1\n',
    });
    expect((await stack.recon(['pdns', 'txt.example.com', '--csv'])).stdout).toContain('a\\u0000b');
  });
});

it('keeps one row for a certificate, with the earliest sighting and any organisation', async () => {
  const certificate = {
    name: '*.c.example',
    issuer: 'CN=Example CA',
    notBefore: 10,
    notAfter: 253_402_300_799,
  };
  await merge({
    certificates: [
      { ...certificate, seenAt: 30, organisation: 'Example Ltd' },
      { ...certificate, seenAt: 40 },
    ],
  });
  await merge({ certificates: [{ ...certificate, seenAt: 20 }] });
  expect((await api.get('/v1/certificates/c.example')).json.data.records).toEqual([
    {
      name: '*.c.example',
      issuer: 'CN=Example CA',
      not_before: 10,
      not_after: 253_402_300_799,
      seen_at: 20,
      organisation: 'Example Ltd',
    },
  ]);
  expect((await api.search('c.example?include_apex')).json.data.records).toMatchObject([
    { first_seen: 20, last_seen: 40, sources: ['certificate'] },
  ]);
});

describe('export', () => {
  it('gives white records alone as plain COF, and the rest to admins only', async () => {
    const { stdout } = await stack.recon(['export']);
    expect(stdout).toContain(
      '{"rrname":"shared.t.example","rrtype":"A","rdata":"203.0.113.1","time_first":100,"time_last":250,"count":11}\n',
    );
    expect(stdout).not.toContain('secret');
    expect(
      (await stack.recon(['export', '--full'], { variables: { RECON_API_KEY: keys.acme } })).stderr,
    ).toContain('admin role');
  });

  it('in full gives an empty stack the same answers for the same callers', async () => {
    const { stdout } = await stack.recon(['export', '--full']);
    const copy = await startStack();
    try {
      expect(await copy.recon(['import', '-', '--json'], { input: stdout })).toMatchObject({
        code: 0,
        stdout: expect.stringContaining('"skipped":0'),
      });
      expect((await copy.recon(['export', '--full'])).stdout).toBe(stdout);
      const restored = apiOf(copy);
      for (const [key, newKey] of [
        ['', ''],
        [keys.acme, (await restored.createKey({ customer: 7 })).key],
      ]) {
        const path = '/pdns/v3/203.0.113.1?aggregate=false';
        expect((await restored.get(path, { key: newKey })).json).toEqual((await api.get(path, { key })).json);
        expect((await restored.search('example', {}, { key: newKey })).json.data).toEqual(
          (await api.search('example', {}, { key })).json.data,
        );
      }
    } finally {
      await copy.stop();
    }
  });
});

describe('one address with very many names', () => {
  beforeAll(() =>
    api.load(
      Array.from({ length: 100_001 }, (_, index) => `h${index}.crowd.example,198.51.100.1`).join('\n'),
    ),
  );

  it('is refused only where the rows to return would exceed 100,000', async () => {
    expect((await api.get('/pdns/v3/198.51.100.1?limit=0')).status).toBe(412);
    expect((await api.get('/pdns/v3/198.51.100.1?limit=999999&offset=85001')).json).toMatchObject({
      count: 100_001,
      size: 15_000,
    });
  });

  it('comes whole as COF', async () => {
    expect(new Set((await api.get('/pdns/query/198.51.100.1')).lines.map(({ rrname }) => rrname)).size).toBe(
      100_001,
    );
  });
});
