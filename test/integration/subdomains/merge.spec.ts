import { randomBytes } from 'node:crypto';
import {
  ChangesRequest,
  MergeRequest,
  SearchRequest,
  SourceKind,
  SubdomainsServiceService,
} from '#contracts/subdomains/v1/subdomains';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { createDatabase, type TestDatabase } from '#test/database';
import { startService, type TestService } from '#test/in-process';
import { unhurried } from '#test/waiting';

let database: TestDatabase;
let replicas: TestService[];

beforeAll(async () => {
  database = await createDatabase();
  replicas = await Promise.all([1, 2].map(() => startService('subdomains', { DATABASE_URL: database.url })));
});
afterAll(async () => {
  await Promise.all(replicas.map((replica) => replica.stop()));
  await database.drop();
});

const client = (replica = 0) => replicas[replica]!.connection.client(SubdomainsServiceService);
const merge = (request: Parameters<typeof MergeRequest.create>[0], replica = 0) =>
  client(replica).merge(MergeRequest.create(request), unhurried());
const changes = (request: Parameters<typeof ChangesRequest.create>[0]) =>
  Array.fromAsync(client().changes(ChangesRequest.create(request), unhurried()));
const seen = (name: string, rest = {}) => ({
  name,
  type: 'A',
  answer: '192.0.2.1',
  firstSeen: 100,
  lastSeen: 100,
  ...rest,
});
const stored = (key: string) =>
  database.query(
    `SELECT count::int, first_seen + 2^31 AS first, last_seen + 2^31 AS last, min_ttl, max_ttl FROM subdomains.observations WHERE name_key = $1`,
    [key],
  );

async function search(request: Parameters<typeof SearchRequest.create>[0]) {
  const chunks = await Array.fromAsync(client().search(SearchRequest.create(request), unhurried()));
  const subdomains = chunks.flatMap((chunk) => chunk.subdomains);
  return { chunks, subdomains, names: subdomains.map(({ name }) => name), summary: chunks.at(-1)!.summary! };
}

describe('merging', () => {
  it('gives a late sighting its place, and merges spellings of one name', async () => {
    await merge({
      observations: [seen('wWw.Late.EXAMPLE.', { firstSeen: 300, lastSeen: 4e9, count: 5, minTtl: 60 })],
    });
    const again = await merge({
      observations: [
        seen('www.late.example', { lastSeen: 200, minTtl: 30, maxTtl: 90 }),
        seen('www.late.example'),
      ],
    });
    expect(again).toEqual({
      newObservations: 0,
      newNames: 0,
      repeated: false,
      repeatedObservations: 0,
      newHashes: Buffer.alloc(0),
    });
    expect(await stored('example.late.www.')).toEqual([
      { count: 7, first: 100, last: 4e9, min_ttl: 30, max_ttl: 90 },
    ]);
  });

  it('keeps one row for each observation when replicas merge it at once', async () => {
    const replies = await Promise.all(
      Array.from({ length: 20 }, (_, index) => merge({ observations: [seen('race.example')] }, index % 2)),
    );
    expect(await stored('example.race.')).toMatchObject([{ count: 20 }]);
    expect(replies.filter((reply) => reply.newObservations === 1)).toHaveLength(1);
  });

  it('lets a repeated digest widen times and add no count, for the same owner only', async () => {
    const digest = randomBytes(32);
    await merge({ digest, observations: [seen('once.example', { count: 3 })] });
    const repeat = await merge({ digest, observations: [seen('once.example', { count: 3, lastSeen: 500 })] });
    expect(repeat.repeated).toBe(true);
    expect(await stored('example.once.')).toMatchObject([{ count: 3, first: 100, last: 500 }]);
    expect((await merge({ digest, owner: { customer: 'acme' } })).repeated).toBe(false);
  });

  it('takes the larger count of a cumulative batch', async () => {
    for (const count of [5, 9, 7])
      await merge({ cumulative: true, observations: [seen('total.example', { count })] });
    expect(await stored('example.total.')).toMatchObject([{ count: 9 }]);
  });

  it("commits a stream's position with its batch, and refuses a batch from any other position", async () => {
    const batch = { advance: { stream: 'log', from: '', to: '10' }, observations: [seen('stream.example')] };
    await merge(batch);
    await expect(merge(batch)).rejects.toMatchObject({ kind: 'conflict' });
    expect(await client(1).getStreamPosition({ stream: 'log' }, unhurried())).toEqual({ position: '10' });
    expect(await stored('example.stream.')).toMatchObject([{ count: 1 }]);
  });

  it('stores long and odd answers whole, each once', async () => {
    const long = randomBytes(3000).toString('base64');
    const answers = [long, `${long}x`, 'Token=AbC', 'token=abc', 'a\0b'];
    const observations = [
      ...answers.map((answer) => seen('odd.example', { type: 'TXT', answer })),
      seen('odd.example', { type: 'TYPE65280', answer: 'x' }),
      seen('odd.example', { type: 'TXT', rrclass: 'CH', answer: 'a\0b' }),
    ];
    expect((await merge({ observations })).newObservations).toBe(7);
    expect((await merge({ observations })).newObservations).toBe(0);
    const rows = await database.query(
      `SELECT convert_from(answer_rest, 'UTF8') AS text FROM subdomains.observations WHERE answer_rest <> ''`,
    );
    expect(rows.map(({ text }) => text).sort((a, b) => a.length - b.length)).toEqual([long, `${long}x`]);
  });

  it.each([
    [{ observations: [seen('fine.example'), seen('a..example')] }, 'observations[1].name'],
    [{ observations: [seen('fine.example', { answer: '::1' })] }, 'observations[0].answer'],
    [{ observations: [seen('fine.example', { lastSeen: 99 })] }, 'observations[0].last_seen'],
    [{ names: [{ name: 'fine.example', lastSeen: 1e12 }] }, 'names[0].last_seen'],
    [{ owner: { customer: 'a b' } }, 'owner.customer'],
  ])('refuses a whole batch, naming the field (%#)', async (request, field) => {
    await expect(merge(request)).rejects.toMatchObject({ kind: 'invalid', field });
    expect(await stored('example.fine.')).toEqual([]);
  });
});

describe('tenancy', () => {
  beforeAll(async () => {
    await merge({
      observations: [
        seen('open.t.example'),
        seen('alias.t.example', { type: 'CNAME', answer: 'amber.t.example' }),
      ],
    });
    await merge({
      owner: { customer: 'acme' },
      observations: [seen('amber.t.example'), seen('open.t.example', { answer: '192.0.2.9' })],
    });
    await merge({ owner: { customer: 'acme', tlp: Tlp.WHITE }, names: [{ name: 'white.t.example' }] });
    await merge({ owner: { tlp: Tlp.RED }, names: [{ name: 'red.t.example' }] });
  });

  it.each([
    [undefined, ['alias', 'open', 'white'], 1],
    [{ customer: 'other' }, ['alias', 'open', 'white'], 1],
    [{ customer: 'ACME' }, ['alias', 'amber', 'open', 'white'], 4],
    [{ everything: true }, ['alias', 'amber', 'open', 'red', 'white'], 4],
  ])('shows the scope %j only its own names, addresses and total', async (scope, labels, addresses) => {
    const { names, subdomains } = await search({ domain: 't.example', scope });
    expect(names).toEqual(labels.map((label) => `${label}.t.example`));
    expect(subdomains.flatMap(({ ipv4 }) => ipv4)).toHaveLength(addresses);
    expect((await search({ domain: 't.example', scope, limit: 1 })).summary.total).toBe(labels.length);
  });
});

describe('the journal', () => {
  it('says what each merge added, to those who may know', async () => {
    const after = (await changes({}))[0]!.position;
    await merge({ names: [{ name: 'a.j.example' }] });
    await merge({
      observations: [seen('a.j.example'), seen('b.j.example')],
      negatives: [{ name: 'c.j.example', at: 5 }],
    });
    await merge({ owner: { customer: 'acme' }, observations: [seen('secret.j.example')] });

    expect(await changes({ after: after + 1 })).toMatchObject([
      { position: after + 2, lastPart: false, names: ['b.j.example'] },
      {
        lastPart: false,
        records: ['a', 'b'].map((label) => ({ name: `${label}.j.example`, type: 'A', answer: '192.0.2.1' })),
      },
      { position: after + 2, lastPart: true, negatives: ['c.j.example'] },
      { position: after + 3, lastPart: true, owner: undefined, names: [], records: [] },
    ]);
    const [own] = await changes({ after: after + 2, scope: { customer: 'acme' } });
    expect(own).toMatchObject({ owner: { customer: 'acme', tlp: Tlp.AMBER }, names: ['secret.j.example'] });
  });
});

describe('searching', () => {
  it('shows a negative lookup on a name that was seen, and makes no name of it', async () => {
    const negatives = ['gone', 'back', 'never'].map((label) => ({ name: `${label}.n.example`, at: 200 }));
    await merge({
      negatives,
      observations: [seen('gone.n.example'), seen('back.n.example', { lastSeen: 300 })],
    });
    await merge({ names: [{ name: 'gone.n.example', firstSeen: 50, lastSeen: 50 }] });
    expect((await search({ domain: 'n.example' })).subdomains).toMatchObject([
      { name: 'back.n.example', nxdomainAt: 0 },
      { name: 'gone.n.example', nxdomainAt: 200, firstSeen: 50, sources: [SourceKind.DNS, SourceKind.LIST] },
    ]);
    expect((await search({ domain: 'n.example', limit: 1 })).summary.total).toBe(2);
  });

  it('keeps a name whole when it has more rows than one query reads, and streams in chunks', async () => {
    const crowd = Array.from({ length: 6000 }, (_, index) =>
      seen('m.big.example', { type: 'AAAA', answer: `2001:db8::${index}` }),
    );
    const others = Array.from({ length: 6000 }, (_, index) =>
      seen(`${index % 2 ? 'a' : 'z'}${index}.big.example`),
    );
    await merge({ observations: [...crowd, ...others, seen('*.m.big.example'), seen('x.m.big.example')] });
    const { subdomains, names, chunks } = await search({ domain: 'big.example' });
    expect([names.length, new Set(names).size]).toEqual([6002, 6002]);
    expect(subdomains[3000]).toMatchObject({
      name: 'm.big.example',
      hasWildcard: true,
      ipv4: [],
      ipv6: { length: 6000 },
    });
    expect(subdomains[3001]).toMatchObject({ name: 'x.m.big.example', wildcardMatch: true });
    expect(Math.max(...chunks.map((chunk) => chunk.subdomains.length))).toBe(500);
  });
});
