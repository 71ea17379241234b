import { FeedEntry, ReputationServiceService } from '#contracts/reputation/v1/reputation';
import { createDatabase, type TestDatabase } from '#test/database';
import { startService, type TestService } from '#test/in-process';
import { unhurried } from '#test/waiting';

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

const client = () => service.connection.client(ReputationServiceService);
const prefix = '192.0.2.1/32';

async function load(source: string, at: number, given: Partial<FeedEntry>[], category = '') {
  async function* stream() {
    const entries = given.map((entry) => FeedEntry.create({ prefix, ...entry }));
    yield { entries, snapshot: { source, at, families: [4] }, category };
  }
  return (await client().loadFeed(stream(), unhurried())).outcome;
}

async function listing(feed: string, at?: number) {
  const { results } = await client().lookup({ addresses: ['192.0.2.1'], at, withPeriods: true }, unhurried());
  return results[0].listings.find((found) => found.feed === feed);
}

describe.each([
  ['forwards', [100, 200, 300, 400]],
  ['backwards', [400, 300, 200, 100]],
  ['gap-last', [400, 100, 300, 200]],
])('a relisting whose snapshots arrive %s', (feed, times) => {
  const said: Record<number, Partial<FeedEntry>[]> = {
    100: [{ firstSeen: 50, lastSeen: 90, reference: 'old' }],
    200: [],
    300: [{ firstSeen: 50, lastSeen: 290, reference: 'new' }],
    400: [{ firstSeen: 50, lastSeen: 350, reference: 'new' }],
  };
  beforeAll(async () => {
    for (const at of times) await load(feed, at, said[at], `category ${at}`);
  });

  test('has two periods, with their own dates and references', async () => {
    expect(await listing(feed)).toEqual({
      feed,
      category: 'category 400',
      current: true,
      firstSeen: 50,
      lastSeen: 350,
      prefix,
      reference: 'new',
      periods: [
        { firstSeen: 50, lastSeen: 90, delistedAt: 200, prefix, reference: 'old' },
        { firstSeen: 300, lastSeen: 350, delistedAt: 0, prefix, reference: 'new' },
      ],
    });
  });

  test('shows nothing later than the time asked for', async () => {
    expect(await Promise.all([49, 60, 199, 200, 320].map((at) => listing(feed, at)))).toMatchObject([
      undefined,
      { current: true, firstSeen: 50, lastSeen: 60 },
      { current: true, lastSeen: 90, reference: 'old', periods: [{ delistedAt: 0 }] },
      { current: false, lastSeen: 90, periods: [{ delistedAt: 200 }] },
      { current: true, lastSeen: 320, periods: [{}, { firstSeen: 300 }] },
    ]);
  });

  test('last changed when it was relisted', async () => {
    expect((await client().listFeeds({}, unhurried())).feeds).toContainEqual({
      name: feed,
      category: 'category 400',
      entries: 1,
      asOf: 400,
      changedAt: 300,
      snapshots: 4,
    });
  });
});

test('a new last date or reference is no delisting and adds no row', async () => {
  const rows = () =>
    database.query('SELECT FROM reputation.period UNION ALL SELECT FROM reputation.entry_note');
  await load('steady', 100, [{ lastSeen: 90, reference: '3 lists' }]);
  const before = await rows();
  const outcome = await load('steady', 200, [{ lastSeen: 190, reference: '4 lists' }]);
  expect(outcome).toEqual({ entries: 1, added: 0, retired: 0 });
  expect(await rows()).toHaveLength(before.length);
  expect((await listing('steady'))?.periods).toMatchObject([{ lastSeen: 190, reference: '4 lists' }]);
});

test('an address that repeats is merged, and a corrected file replaces its notes', async () => {
  await load('repeats', 100, [
    { firstSeen: 30, lastSeen: 80, reference: 'B' },
    { firstSeen: 20, lastSeen: 40, reference: 'A' },
    { reference: 'B' },
  ]);
  expect(await listing('repeats')).toMatchObject({ firstSeen: 20, lastSeen: 80, reference: 'A, B' });
  await load('repeats', 100, [{}]);
  expect(await listing('repeats')).toMatchObject({ firstSeen: 100, lastSeen: 100, reference: '' });
});

test('an address that passes to a wider prefix has one period', async () => {
  await load('widened', 100, [{}]);
  await load('widened', 200, [{ prefix: '192.0.2.0/24' }]);
  expect((await listing('widened'))?.periods).toMatchObject([
    { firstSeen: 100, lastSeen: 200, delistedAt: 0, prefix: '192.0.2.0/24' },
  ]);
});

test('a search finds each overlapping entry once, current ones first', async () => {
  const entries = (...prefixes: string[]) => prefixes.map((text) => ({ prefix: text }));
  await load('found', 100, entries('203.0.113.1', '203.0.113.0/24'));
  await load('found', 200, entries('203.0.113.0/24', '203.0.113.64/28', '203.0.113.200'));
  const find = async (more = {}) => {
    const prefixes = ['203.0.113.0/28', '203.0.113.64/28', '203.0.113.1/32'];
    const { listings, total } = await client().findListings(
      { prefixes, offset: 0, limit: 9, ...more },
      unhurried(),
    );
    return [total, ...listings.map((found) => `${found.prefix} ${found.current}`)];
  };
  expect(await find()).toEqual([3, '203.0.113.0/24 true', '203.0.113.64/28 true', '203.0.113.1/32 false']);
  expect(await find({ offset: 1, limit: 1 })).toEqual([3, '203.0.113.64/28 true']);
  expect(await find({ at: 150 })).toEqual([2, '203.0.113.0/24 true', '203.0.113.1/32 true']);
});
