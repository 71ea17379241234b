import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { apiOf } from '#test/api';
import { recon, temporaryFolder } from '#test/cli';
import { createDatabase, type TestDatabase } from '#test/database';
import { ROOT } from '#test/environment';
import { startStack, type TestStack } from '#test/stack';

const EMBEDDED = { DATABASE_URL: undefined };
// Backslashes, a line that looks like the end of a table, and enough rows to span the reader's chunks.
const PRIVATE = [
  { rrname: 'odd.example.org', rrtype: 'TXT', rdata: ['"a\\\\.\\009é"'] },
  ...Array.from({ length: 6000 }, (_, n) => ({
    rrname: `h${n}.example.org`,
    rrtype: 'A',
    rdata: ['192.0.2.200'],
  })),
]
  .map((record) => JSON.stringify({ ...record, time_first: 1700000000, time_last: 1700000000, count: 3 }))
  .join('\n');

const folder = temporaryFolder();
const file = join(folder, 'first.backup');
const dataDir = join(folder, 'restored');
let original: TestStack;
let empty: TestDatabase;
let key: string;

const into = (database: { url: string }, ...words: string[]) =>
  recon(words, { variables: { DATABASE_URL: database.url } });
const schemasIn = async (database: TestDatabase) =>
  (await database.query(`SELECT nspname FROM pg_namespace WHERE nspname !~ '^(pg_|public|information)'`)).map(
    ({ nspname }) => nspname,
  );

/** A copy of the backup with its text changed, under a checksum that holds. */
function edited(change: (text: string) => string) {
  return gzipSync(change(gunzipSync(readFileSync(file)).toString()));
}

function saved(content: Buffer) {
  const path = join(folder, 'other.backup');
  writeFileSync(path, content);
  return path;
}

async function answersOf(stack: TestStack) {
  const api = apiOf({ url: stack.url, adminKey: key });
  const operator = apiOf(stack);
  const companies = (await operator.get('/ratings/v1/companies')).json;
  const company = `/ratings/v1/companies/${companies.companies[0].guid}`;
  const replies = await Promise.all([
    api.search('example.com'),
    ...['/v1/ip/198.51.100.25', '/v1/dns/odd.example.org', '/pdns/v3/www.example.com', '/data/v1/teams'].map(
      (path) => api.get(path),
    ),
    ...['assets', 'findings', 'infrastructure/changes'].map((list) => operator.get(`${company}/${list}`)),
  ]);
  expect(replies.map(({ status }) => status)).toEqual(replies.map(() => 200));
  return {
    replies: replies.map(({ text }) => {
      const { _meta, ...answer } = JSON.parse(text.replaceAll(stack.url, ''));
      return answer;
    }),
    cof: (await api.get('/pdns/query/example.com')).lines,
    everything: (await stack.recon(['export', '--full'])).stdout,
  };
}

beforeAll(async () => {
  [original, empty] = await Promise.all([startStack({ args: ['--sample'] }), createDatabase()]);
  const api = apiOf(original);
  await api.load(PRIVATE, 'customer=acme');
  ({ key } = await api.createKey({ customer: 'acme' }));
  const run = await into(original.database, 'backup', file);
  if (run.code !== 0) throw new Error(run.stderr);
});

afterAll(async () => {
  await Promise.all([original?.stop(), empty?.drop()]);
  rmSync(folder, { recursive: true, force: true });
});

it('keeps a backup from other users, and never overwrites one', async () => {
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(await into(original.database, 'backup', file)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists already'),
  });
});

it('leaves no file when there is nothing to back up', async () => {
  const { code, stderr } = await into(empty, 'backup', join(folder, 'nothing.backup'));
  expect([code, stderr]).toEqual([1, expect.stringContaining("none of Recon's tables")]);
  expect(readdirSync(folder).filter((name) => name.startsWith('nothing'))).toEqual([]);
});

it('names a folder that is not there', async () => {
  const { code, stderr } = await into(original.database, 'backup', `${file}.missing/backup`);
  expect([code, stderr]).toEqual([1, expect.stringContaining(`there is no folder ${file}.missing`)]);
});

it('refuses to restore over data', async () => {
  const { code, stderr } = await into(original.database, 'restore', file);
  expect([code, stderr]).toEqual([1, expect.stringContaining('is not empty')]);
});

it.each([
  ['is cut off', () => readFileSync(file).subarray(0, -5), 'damaged, cut off'],
  [
    'has a changed byte',
    () => Buffer.from(readFileSync(file).map((byte, at) => (at === 9000 ? ~byte : byte))),
    'damaged',
  ],
  ['lacks its last table', () => edited((text) => text.slice(0, -3)), 'ends before its last table'],
  [
    'has a later format',
    () => edited((text) => text.replace('"version":1', '"version":999')),
    'a newer Recon',
  ],
  [
    'has an unknown migration',
    () => edited((text) => text.replace('CreateJournal', 'Later')),
    'a newer Recon',
  ],
])('refuses a backup that %s, before it makes a database', async (_, content, complaint) => {
  const { code, stderr } = await recon(['restore', saved(content()), '--data-dir', dataDir], {
    variables: EMBEDDED,
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining(complaint)]);
  expect(existsSync(dataDir)).toBe(false);
});

it('changes nothing when PostgreSQL refuses a row of the last table', async () => {
  const content = edited((text) => `${text.slice(0, -3)}nonsense\n\\.\n`);
  expect((await into(empty, 'restore', saved(content))).code).toBe(1);
  expect(await schemasIn(empty)).toEqual([]);
});

it('restores the schemas of an older release, and leaves later migrations to run', async () => {
  const older = await createDatabase();
  try {
    const teams = { name: 'teams', migrations: [], tables: [], sequences: {} };
    const content = edited(
      (text) => `${JSON.stringify({ ...JSON.parse(text.split('\n')[0]!), schemas: [teams] })}\n`,
    );
    expect((await into(older, 'restore', saved(content))).code).toBe(0);
    await expect(older.query('TABLE teams.teams')).rejects.toThrow('does not exist');
    expect((await into(older, 'migrate')).code).toBe(0);
    expect(await older.query('TABLE teams.teams')).toEqual([]);
  } finally {
    await older.drop();
  }
});

describe('restored to the embedded database', () => {
  let restored: TestStack;

  beforeAll(async () => {
    const run = await recon(['restore', file, '--data-dir', dataDir], { variables: EMBEDDED });
    if (run.code !== 0) throw new Error(run.stderr);
    restored = await startStack({ dataDir, variables: EMBEDDED });
  });

  afterAll(() => restored?.stop());

  it('gives the same answers in every dialect to the same key, even after the same files again', async () => {
    const expected = await answersOf(original);
    expect(expected.cof).toContainEqual(expect.objectContaining({ rrtype: 'A', count: 48211 }));
    expect(expected.everything).toContain('h5999.example.org');
    expect(await answersOf(restored)).toEqual(expected);

    await apiOf(restored).load(readFileSync(`${ROOT}examples/passive-dns.ndjson`), 'source=sample');
    await apiOf(restored).load(PRIVATE, 'customer=acme');
    expect(await answersOf(restored)).toEqual(expected);
  });

  it('numbers new rows after the restored ones', async () => {
    await apiOf(restored).load('192.0.2.7\n', 'feed=later');
    const feeds = (await apiOf(restored).get('/v1/feeds')).json.data.records;
    expect(feeds.map(({ entries }: any) => entries).toSorted()).toEqual([1, 2]);
  });

  it('is backed up while it runs or is stopped, and moves to an outside database with its indexes and keys', async () => {
    const [running, stopped] = [join(folder, 'running.backup'), join(folder, 'stopped.backup')];
    expect((await restored.recon(['backup', running], { variables: EMBEDDED })).code).toBe(0);
    await restored.stop();
    expect((await restored.recon(['backup', stopped], { variables: EMBEDDED })).code).toBe(0);
    for (const path of [running, stopped])
      expect(gunzipSync(readFileSync(path)).includes('org.example.h5999.')).toBe(true);

    expect((await into(empty, 'restore', running)).code).toBe(0);
    // The collector's schema also has the tables of its queue, which it makes when it starts.
    const shape = `
      SELECT indexdef AS part FROM pg_indexes WHERE schemaname !~ '^(pg_|collector)' AND tablename <> 'migrations'
      UNION ALL SELECT conrelid::regclass || ' ' || pg_get_constraintdef(oid) FROM pg_constraint
      WHERE contype = 'f' AND conrelid::regclass::text !~ '^collector' ORDER BY 1`;
    for (const sql of [shape, 'SELECT count(*), sum(count) FROM subdomains.observations']) {
      expect(await empty.query(sql)).toEqual(await original.database.query(sql));
    }
  });
});
