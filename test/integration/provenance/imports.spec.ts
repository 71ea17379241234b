import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { unpackJson } from '#storage';
import { type Api, apiOf, cof } from '#test/api';
import { startStack, type TestStack } from '#test/in-process';
import { caseFile, importsOf } from '#test/provenance';
import { eventually } from '#test/waiting';

let stack: TestStack;
let api: Api;
let imports: ReturnType<typeof importsOf>;

beforeAll(async () => {
  stack = await startStack();
  api = apiOf(stack);
  imports = importsOf(api);
});

afterAll(() => stack?.stop());

const recordsOf = async (query: string, key?: string) =>
  (await api.get(`/v1/dns/${query}`, { key })).json.data?.records ?? [];
const countOf = async (query: string) =>
  (await recordsOf(query)).reduce((sum: number, { count }: any) => sum + count, 0);
/** Lines that each saw one of 50 names once. */
const logLines = (zone: string, lines: number) =>
  Array.from({ length: lines }, (_, line) => `h${line % 50}.${zone} A 192.0.2.1 ${1_700_000_000 + line}`);

describe('sources', () => {
  it("are the format's name and the tool's own, and never the file's", async () => {
    for (const file of ['subfinder.jsonl', 'vendor.cof'])
      await api.load(caseFile(`provenance/${file}`), `file=${file}`);
    expect((await api.search('prov.example', undefined, { key: '' })).json.data.records).toMatchObject([
      { name: 'a.prov.example', sources: ['list'], seen_by: ['alienvault', 'crtsh', 'subfinder'] },
      { name: 'b.prov.example', sources: ['dns'], seen_by: ['cof', 'https://pdns.example.net/', 'sensor-7'] },
    ]);
    expect((await api.get('/v1/names/a.prov.example')).json.data.records[0].seen_by).toContain('crtsh');
    expect((await recordsOf('b.prov.example'))[0].seen_by).toContain('sensor-7');
  });

  it('are shown only for the rows that the caller may see', async () => {
    await api.load(cof('www.seen.example A 192.0.2.1'), 'source=open');
    await api.load(cof('www.seen.example A 192.0.2.1'), 'source=informant&customer=acme&tlp=red');
    const seenBy = async (key?: string) => [
      (await recordsOf('www.seen.example', key)).flatMap(({ seen_by }: any) => seen_by).sort(),
      (await api.search('seen.example', undefined, { key })).json.data.records[0].seen_by,
    ];
    expect(await seenBy('')).toEqual([['open'], ['open']]);
    expect(await seenBy()).toEqual([
      ['informant', 'open'],
      ['informant', 'open'],
    ]);
  });

  it('add rows, and imports do not', async () => {
    for (let day = 0; day < 5; day++)
      await api.load(cof(`www.daily.example A 192.0.2.1 ${1_700_000_000 + day}`));
    const sql = `SELECT count::int FROM subdomains.observations WHERE name_key LIKE '%daily%'`;
    expect(await stack.database.query(sql)).toEqual([{ count: 5 }]);
  });
});

describe('undo', () => {
  it('takes back a private file that was imported as public, and leaves its private copy', async () => {
    const file = caseFile('undo-import/internal.csv');
    const { id } = await api.load(file, 'file=internal.csv');
    await api.load(file, 'customer=acme&tlp=red');
    expect(await recordsOf('payroll.undo.example', '')).toHaveLength(1);
    expect(await imports.undo(id)).toMatchObject({
      id,
      state: 'undone',
      file: 'internal.csv',
      accepted: 1,
      added: 1,
    });
    expect(await recordsOf('payroll.undo.example', '')).toEqual([]);
    expect(await recordsOf('payroll.undo.example?aggregate=false')).toMatchObject([
      { customer: 'acme', tlp: 'red', count: 1 },
    ]);
    expect((await imports.undo(id)).state).toBe('undone');
  });

  it('is for the key that imported, and for the admins over it', async () => {
    const keyOf = async (role: string, customer?: string) => ({
      key: (await api.createKey({ role, customer })).key,
    });
    const owner = await keyOf('writer', 'acme');
    const { id } = await api.load(cof('www.own.example A 192.0.2.1'), '', owner);
    for (const stranger of [
      await keyOf('writer', 'acme'),
      await keyOf('writer'),
      await keyOf('admin', 'other'),
    ]) {
      expect((await api.send('DELETE', `/v1/imports/${id}`, stranger)).status).toBe(404);
      expect(
        (await api.post(`/v1/imports?replace=${id}`, { body: 'a.own.example', ...stranger })).status,
      ).toBe(404);
      expect(await imports.newest('', stranger)).toBeUndefined();
    }
    expect((await api.get('/v1/imports', await keyOf('reader'))).status).toBe(403);
    expect((await api.post('/v1/forget', { body: { source: 'cof' }, ...owner })).status).toBe(403);
    expect((await imports.newest('', await keyOf('admin', 'acme'))).id).toBe(id);
    expect((await imports.undo(id, owner)).state).toBe('undone');
  });

  it('takes back the stored part of a file that was cut short', async () => {
    const whole = gzipSync(cof(...logLines('cut.example', 20_000)));
    const { id, truncated } = await api.load(whole.subarray(0, whole.length / 2));
    expect([truncated, await countOf('*.cut.example')]).toEqual([true, (await imports.show(id)).accepted]);
    await imports.undo(id);
    expect(await countOf('*.cut.example')).toBe(0);
  });

  it('is refused for a stream, which can be forgotten', async () => {
    const body = `${cof('www.stream.example A 192.0.2.1')}\n`;
    expect((await api.post('/v1/streams/one?to=1&source=tail', { body })).status).toBe(200);
    const { id, state } = await imports.newest('source=tail');
    const refused = await api.send('DELETE', `/v1/imports/${id}`);
    expect([state, refused.status, refused.json.error.error_reason]).toEqual([
      'stream',
      409,
      'a stream cannot be undone; an admin can forget its source, tail',
    ]);
    expect((await imports.forget({ source: 'tail' })).counts).toEqual({ observations: 1 });
  });

  it('is refused once its time has passed', async () => {
    const { id } = await api.load(cof('www.late.example A 192.0.2.1'));
    await stack.database.query('UPDATE collector.imports SET undo_until = 1700000000 WHERE id = $1', [id]);
    const { status, json } = await api.send('DELETE', `/v1/imports/${id}`);
    expect([status, json.error.error_reason]).toEqual([
      409,
      expect.stringContaining('only until 2023-11-14'),
    ]);
  });

  it('follows a replacement only if that is stored', async () => {
    const { id } = await api.load(cof('old.swap.example A 192.0.2.1'));
    expect((await api.post(`/v1/imports?replace=${id}&format=cof`, { body: 'nonsense' })).status).toBe(400);
    expect(await imports.newest()).toMatchObject({ state: 'failed', error: expect.stringMatching(/./) });
    expect(await recordsOf('*.swap.example')).toMatchObject([{ rrname: 'old.swap.example' }]);
    await api.load(cof('new.swap.example A 192.0.2.1'), `replace=${id}`);
    expect(await recordsOf('*.swap.example')).toMatchObject([{ rrname: 'new.swap.example' }]);
    expect([(await imports.newest()).replaces, (await imports.show(id)).state]).toEqual([id, 'undone']);
  });
});

describe('a line counts once', () => {
  it('in a log that is imported again as it grows', async () => {
    const log = caseFile('growing-log/dns.log');
    await api.load(log.split('\n').slice(0, 3).join('\n'));
    expect((await api.load(log)).warnings).toEqual([]);
    expect(await countOf('www.grow.example')).toBe(4);
  });

  it('across batches, whichever of the imports is undone', async () => {
    const lines = logLines('long.example', 12_000);
    const short = await api.load(cof(...lines.slice(0, 7000)));
    const whole = await api.load(cof(...lines));
    await api.load(cof(...lines.slice(0, 6000)));
    const counts = [await countOf('*.long.example')];
    for (const { id } of [whole, short])
      counts.push(await imports.undo(id).then(() => countOf('*.long.example')));
    expect(counts).toEqual([12_000, 7000, 6000]);
  });

  it.each([
    ['reordered', (lines: string[]) => [lines[1]!, lines[0]!, ...lines.slice(2, 1000)]],
    ['repaired', (lines: string[]) => lines.slice(0, 1000).toSpliced(3, 1)],
    ['overlapping', (lines: string[]) => lines.slice(200)],
  ])('in a file that is %s, once the report has been followed', async (label, change) => {
    const lines = logLines(`${label}.example`, 1200);
    const { id } = await api.load(cof(...lines.slice(0, 1000)));
    const changed = cof(...change(lines));
    expect((await api.load(changed, 'dry_run')).warnings).toEqual([
      expect.stringContaining(`--replace ${id}`),
    ]);
    expect((await api.load(changed, `replace=${id}`)).warnings).toEqual([]);
    expect(await countOf(`*.${label}.example`)).toBe(change(lines).length);
  });

  it('when the advice to replace is taken only after both were stored', async () => {
    const lines = logLines('both.example', 1000);
    const { id } = await api.load(cof(...lines));
    const reversed = cof(...lines.toReversed());
    await api.load(reversed);
    await api.load(reversed, `replace=${id}`);
    expect(await countOf('*.both.example')).toBe(1000);
  });

  it('when a pruned file is imported again', async () => {
    const file = cof(
      'old.again.example A 192.0.2.1 1000000000 1000000000 5',
      'new.again.example A 192.0.2.1 1700000000 1700000000 7',
    );
    await api.load(file);
    await imports.prune('before=1100000000');
    await api.load(file);
    expect(await recordsOf('*.again.example')).toMatchObject([{ count: 7 }, { count: 5 }]);
  });

  it('in a log that is called cumulative', async () => {
    await api.load(caseFile('growing-log/dns.log').replaceAll('grow', 'total'), 'cumulative');
    expect(await countOf('www.total.example')).toBe(4);
  });
});

describe('forget', () => {
  it('takes a name, the names below one, or an address, also out of the journal', async () => {
    await api.load(
      cof(
        'gone.example A 192.0.2.1',
        'a.gone.example A 192.0.2.1',
        'b.gone.example A 192.0.2.1',
        'notgone.example A 10.9.9.9',
      ),
    );
    const left = async () =>
      (await api.get('/v1/export')).lines
        .map(({ rrname }) => rrname)
        .filter((name) => name.includes('gone'))
        .sort((a, b) => a.localeCompare(b));
    await imports.forget({ name: 'a.gone.example' });
    expect(await left()).toEqual(['b.gone.example', 'gone.example', 'notgone.example']);
    await imports.forget({ name: '*.gone.example' });
    expect(await left()).toEqual(['gone.example', 'notgone.example']);
    await imports.forget({ address: '10.9.0.0/16' });
    expect(await left()).toEqual(['gone.example']);
    const packed = await stack.database.query(
      `SELECT encode(entry, 'base64') AS text FROM subdomains.journal
       UNION ALL SELECT encode(content, 'base64') FROM subdomains.undo_log`,
    );
    const history = JSON.stringify(await Promise.all(packed.map(({ text }) => unpackJson(text))));
    expect(
      history.match(/[\w.]*gone[\w.]*|10\.9\.9\.9/g)!.filter((found) => !/^example\.gone\.?$/.test(found)),
    ).toEqual([]);
  });

  it('takes an address out of the history of every feed, or a whole feed', async () => {
    for (const [feed, at] of [
      ['first', 1000],
      ['first', 2000],
      ['second', 1000],
    ])
      await api.load('198.51.100.1\n198.51.100.9\n', `feed=${feed}&at=${at}`);
    const feedsOf = async (address: string) =>
      (await api.get(`/v1/ip/${address}`)).json.data.records[0].reputation.map(({ name }: any) => name);
    await imports.forget({ address: '198.51.100.1' });
    expect([await feedsOf('198.51.100.1'), await feedsOf('198.51.100.9')]).toEqual([[], ['first', 'second']]);
    await imports.forget({ feed: 'first' });
    expect(await feedsOf('198.51.100.9')).toEqual(['second']);
    expect((await api.get('/v1/feeds')).json.data.records).toMatchObject([{ name: 'second', entries: 1 }]);
  });

  it("keeps a customer's admin to that customer's data", async () => {
    const { key } = await api.createKey({ role: 'admin', customer: 'tenant' });
    for (const owner of ['', 'customer=tenant', 'customer=neighbour'])
      await api.load(cof('www.three.example A 192.0.2.1'), owner);
    expect(
      (await api.post('/v1/forget', { key, body: { name: 'www.three.example', customer: 'neighbour' } }))
        .status,
    ).toBe(403);
    await imports.forget({ name: 'www.three.example' }, { key });
    expect(
      (await recordsOf('www.three.example?aggregate=false')).map(({ customer }: any) => customer),
    ).toEqual([undefined, 'neighbour']);
  });

  it.each([
    {},
    { source: 'a', feed: 'b' },
    { name: '*' },
    { name: '*.' },
    { address: 'x' },
    { source: 'a\nb' },
    { feed: 'a', customer: 'acme' },
  ])('refuses %j', async (body) => expect((await api.post('/v1/forget', { body })).status).toBe(400));
});

it('takes out of a watch the events that an undone import raised', async () => {
  await api.load(cof('www.watched.example A 192.0.2.1'));
  const [{ id: watch }] = (await api.post('/v1/watches', { body: { target: 'watched.example' } })).json.data
    .records;
  const recordsAt = async (path: string) => (await api.get(`/v1/watches/${watch}${path}`)).json.data.records;
  await eventually(async () => expect((await recordsAt(''))[0].last_run_at).not.toBeNull());
  const expectEvents = (...types: string[]) =>
    eventually(async () =>
      expect((await recordsAt('/events')).map(({ type }: any) => type).sort()).toEqual(types),
    );
  const file = cof('www.watched.example A 192.0.2.2 1710000000', 'new.watched.example A 192.0.2.3');

  const { id } = await api.load(file);
  await expectEvents('changed_address', 'new_subdomain');
  await imports.undo(id);
  expect(await recordsAt('/events')).toEqual([]);
  await api.load(file);
  await expectEvents('changed_address', 'new_subdomain');
  expect((await imports.prune(`before=${await nextSecond()}&dry_run`)).counts.events).toBe(2);
});

async function nextSecond() {
  const next = Math.floor(Date.now() / 1000) + 1;
  await eventually(() => expect(Date.now() / 1000).toBeGreaterThan(next));
  return next;
}

it('lets a sensor write to a zone while an import of that zone is held up', async () => {
  const blocker = new pg.Client(stack.database.url);
  await blocker.connect();
  try {
    // Only an import writes to this table, and it does so while it holds its locks.
    await blocker.query('BEGIN; LOCK subdomains.undo_log IN EXCLUSIVE MODE');
    const importing = api.load(cof('www.busy.example A 192.0.2.1'));
    const waiting = `SELECT FROM pg_locks WHERE relation = 'subdomains.undo_log'::regclass AND NOT granted`;
    await eventually(async () => expect(await stack.database.query(waiting)).not.toEqual([]));
    const sensed = await api.post('/v1/streams/sensor?to=1', {
      body: `${cof('www.busy.example A 192.0.2.1')}\n`,
    });
    expect([sensed.status, await countOf('www.busy.example')]).toEqual([200, 1]);
    await blocker.query('COMMIT');
    await importing;
    expect(await countOf('www.busy.example')).toBe(2);
  } finally {
    await blocker.end();
  }
});

it('merges into a name that has very many answers', async () => {
  const rows = Array.from(
    { length: 6000 },
    (_, index) => `crowd.example A 10.1.${index >> 8}.${index & 255}`,
  );
  await api.load(cof(...rows));
  const { id, added } = await api.load(
    cof('crowd.example A 10.1.23.7 1710000000', 'crowd.example A 10.2.0.1'),
  );
  expect([added, await recordsOf('10.1.23.7')]).toMatchObject([1, [{ count: 2, time_last: 1710000000 }]]);
  await imports.undo(id);
  expect(await recordsOf('10.1.23.7')).toMatchObject([{ count: 1, time_last: 1700000000 }]);
});

it('lists, shows, undoes and forgets on the command line', async () => {
  const run = (words: string, input?: string) => stack.recon(words.split(' '), { input });
  const imported = await run('import - --source typed --json', 'a.typed.example\n');
  const { id } = JSON.parse(imported.stdout);
  expect((await run('imports list --source typed')).stdout).toMatch(
    new RegExp(`^${id}\tdone\t.*\ttyped\t\tnames\t`),
  );
  expect(await run('forget --source typed')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--yes'),
  });
  expect((await run('forget --source typed --dry-run')).stdout).toMatch(/WOULD BE REMOVED\nnames +1\n/);
  expect((await run(`imports undo ${id}`)).stderr).toBe(`Import ${id} is undone.\n`);
  expect((await run(`imports show ${id}`)).stdout).toMatch(/^state +undone$/m);
});
