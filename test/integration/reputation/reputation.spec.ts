import {
  FeedEntry,
  type LoadFeedRequest,
  ReputationServiceService,
} from '#contracts/reputation/v1/reputation';
import { StatusServiceService } from '#contracts/status/v1/status';
import { parseAddress, splitRange } from '#net';
import { createDatabase, type TestDatabase } from '#test/database';
import { startService, type TestService } from '#test/in-process';
import { eventually, unhurried } from '#test/waiting';

let database: TestDatabase;
let service: TestService;

beforeAll(async () => {
  database = await createDatabase();
  service = await startService('reputation', { DATABASE_URL: database.url });
});

afterAll(async () => {
  await service?.stop();
  await database.drop();
});

const client = (replica = service) => replica.connection.client(ReputationServiceService);
const changes = async (after?: number) =>
  (await Array.fromAsync(client().changes({ after }, unhurried()))).map(({ change }) => change!);
const head = async () => (await changes())[0].position;

function entries(...prefixes: string[]): LoadFeedRequest {
  return {
    entries: prefixes.map((prefix) => FeedEntry.create({ prefix })),
    snapshot: undefined,
    category: '',
  };
}

function closing(source: string, at: number, families: number[] = [], category = ''): LoadFeedRequest {
  return { entries: [], snapshot: { source, at, families }, category };
}

async function send(...requests: LoadFeedRequest[]) {
  async function* stream() {
    yield* requests;
  }
  return (await client().loadFeed(stream(), unhurried())).outcome;
}

const load = (feed: string, at: number, ...prefixes: string[]) =>
  send(entries(...prefixes), closing(feed, at, [4]));

async function listings(address: string, replica = service) {
  return (await client(replica).lookup({ addresses: [address], withPeriods: false }, unhurried())).results[0]
    .listings;
}

const listing = async (feed: string, address: string) =>
  (await listings(address)).find((found) => found.feed === feed);

describe('a listing', () => {
  test.each([
    ['forwards', [100, 200, 300]],
    ['backwards', [300, 200, 100]],
    ['shuffled', [300, 100, 200]],
  ])('follows the newest snapshot when they arrive %s', async (feed, times) => {
    for (const at of times) await load(feed, at, '192.0.2.1', at < 300 ? '192.0.2.2' : '192.0.2.3');
    expect(await Promise.all([1, 2, 3, 4].map((host) => listing(feed, `192.0.2.${host}`)))).toMatchObject([
      { feed, current: true, firstSeen: 100, lastSeen: 300, prefix: '192.0.2.1/32' },
      { feed, current: false, firstSeen: 100, lastSeen: 200, prefix: '192.0.2.2/32' },
      { feed, current: true, firstSeen: 300, lastSeen: 300, prefix: '192.0.2.3/32' },
      undefined,
    ]);
  });

  test('is one for each feed, under the most specific prefix that listed the address last', async () => {
    await load('merged', 100, '198.51.100.7');
    await load('merged', 200);
    await load('merged', 300, '198.51.100.0/24', '198.51.100.9/28');
    await load('another', 150, '198.51.100.0/25');
    expect(await listings('198.51.100.7')).toMatchObject([
      { feed: 'another', current: true, firstSeen: 150, lastSeen: 150, prefix: '198.51.100.0/25' },
      { feed: 'merged', current: true, firstSeen: 100, lastSeen: 300, prefix: '198.51.100.0/28' },
    ]);
  });

  test.each([
    ['2001:db8::1', '2001:0DB8:0:0:0:0:0:1', '2001:db8::1/128'],
    ['::ffff:192.0.2.0/120', '192.0.2.9', '192.0.2.0/24'],
    ['192.0.2.9', '::ffff:c000:209', '192.0.2.9/32'],
    ['::192.0.2.0/120', '::c000:209', '::c000:200/120'],
    ['10.0.0.0/8', '10.1.2.3', '10.0.0.0/8'],
  ])('of %s is found for %s', async (listed, asked, prefix) => {
    await load('spellings', 100, listed);
    expect(await listing('spellings', asked)).toMatchObject({ current: true, prefix });
  });

  test('of a range covers it exactly', async () => {
    const range = splitRange(4, parseAddress('192.0.2.0').bits, parseAddress('192.0.2.70').bits);
    await load('range', 100, ...range.map(({ text }) => text));
    expect(await listing('range', '192.0.2.70')).toMatchObject({ prefix: '192.0.2.70/32' });
    expect(await listing('range', '192.0.2.71')).toBeUndefined();
  });
});

describe('a load that goes wrong', () => {
  const other = entries('203.0.113.2');
  let position: number;

  beforeAll(async () => {
    await load('kept', 100, '203.0.113.1');
    position = await head();
  });

  async function expectNoChange() {
    expect(await head()).toBe(position);
    expect(await listing('kept', '203.0.113.1')).toMatchObject({ current: true, lastSeen: 100 });
    expect(await listings('203.0.113.2')).toEqual([]);
  }

  test.each([
    ['has no message', 'snapshot', []],
    ['is never closed', 'snapshot', [other]],
    ['goes on after its close', 'snapshot', [other, closing('kept', 200), other]],
    ['is empty without saying so', 'snapshot.families', [closing('kept', 200)]],
    ['names no real family', 'snapshot.families[1]', [other, closing('kept', 200, [4, 5])]],
    ['has a bad name', 'snapshot.source', [other, closing('kept feed', 200)]],
    ['is dated in milliseconds', 'snapshot.at', [other, closing('kept', 1_600_000_000_000)]],
    ['has a bad entry', 'entries[1].prefix', [other, entries('203.0.113.3', '<html>'), closing('kept', 200)]],
    ['has a bad category', 'category', [other, closing('kept', 200, [], 'a\0b')]],
  ])('changes nothing when it %s', async (_, field, requests) => {
    await expect(send(...requests)).rejects.toMatchObject({ kind: 'invalid', field });
    await expectNoChange();
  });

  test('changes nothing when it is cancelled, even after its closing message', async () => {
    const copying = async (count: number) =>
      expect(
        await database.query(
          `SELECT FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'COPY%'`,
        ),
      ).toHaveLength(count);
    async function* stream() {
      yield* [other, closing('kept', 200)];
      await eventually(() => copying(1));
      await expectNoChange();
      throw new Error('the download broke off');
    }
    await eventually(() => copying(0));
    await expect(client().loadFeed(stream(), unhurried())).rejects.toThrow('the download broke off');
    await eventually(() => copying(0));
    await expectNoChange();
  });
});

describe('the journal', () => {
  test('has one entry for each snapshot, in bounded parts', async () => {
    const many = Array.from({ length: 4500 }, (_, index) => `198.18.${index >> 8}.${index & 255}/32`);
    await load('large', 100, '198.19.0.1');
    const start = await head();
    expect(await load('large', 200, ...many, many[0])).toEqual({ entries: 4500, added: 4500, retired: 1 });
    await load('large', 300, ...many);

    const parts = await changes(start);
    expect(
      parts.map((part) => [part.position - start, part.retired.length, part.added.length, part.lastPart]),
    ).toEqual([
      [1, 1, 0, false],
      [1, 0, 2000, false],
      [1, 0, 2000, false],
      [1, 0, 500, true],
      [2, 0, 0, true],
    ]);
    expect(parts[0]).toMatchObject({ source: 'large', at: 200, newest: true, retired: ['198.19.0.1/32'] });
    expect(parts.flatMap(({ added }) => added).sort()).toEqual(many.sort());
    expect(await changes(start + 2)).toEqual([]);
  });

  test('tells a cursor that is too old, or from another journal', async () => {
    await load('pruned', 100, '192.0.2.1');
    await database.query('DELETE FROM reputation.journal WHERE position = 1');
    for (const after of [0, (await head()) + 1]) {
      await expect(changes(after)).rejects.toMatchObject({ kind: 'expired', field: 'after' });
    }
  });
});

test('a second replica notices a delisting', async () => {
  await load('shared', 100, '203.0.113.200');
  const replica = await startService('reputation', { DATABASE_URL: database.url });
  try {
    expect(await listings('203.0.113.200', replica)).toMatchObject([{ current: true }]);
    await load('shared', 200);
    await eventually(async () =>
      expect(await listings('203.0.113.200', replica)).toMatchObject([{ current: false }]),
    );
  } finally {
    await replica.stop();
  }
});

test('a feed keeps its category, and the status shows its newest size and time', async () => {
  const status = () => service.connection.client(StatusServiceService).getStatus({}, unhurried());
  const { counts } = await status();
  await send(entries('192.0.2.1', '2001:db8::/48'), closing('counted', 200, [], 'attacks'));
  await load('counted', 100, '192.0.2.1', '192.0.2.2', '192.0.2.3');
  expect(await status()).toMatchObject({
    counts: { feeds: counts.feeds + 1, listings: counts.listings + 2 },
    sources: expect.arrayContaining([{ name: 'counted', entries: 2, asOf: 200 }]),
  });
  expect(await database.query(`SELECT category FROM reputation.feed WHERE name = 'counted'`)).toEqual([
    { category: 'attacks' },
  ]);
});

test('a bad address is refused by its place', async () => {
  await expect(listings('192.0.2.0/24')).rejects.toMatchObject({ kind: 'invalid', field: 'addresses[0]' });
});
