import { execSync } from 'node:child_process';
import { mkdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import iconv from 'iconv-lite';
import { LAUNCHER, temporaryFolder } from '#test/cli';
import { environment, ROOT } from '#test/environment';
import { describeWith } from '#test/programs';
import { workbook } from '#test/spreadsheets';
import { startStack, type TestStack } from '#test/stack';
import { startScriptedGateway } from './scripted-gateway.js';

const folder = temporaryFolder();
let stack: TestStack;

function file(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const jsonLines = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
const pairs = (domain: string, count: number) =>
  Array.from({ length: count }, (_, index) => `h${index}.${domain},192.0.2.${index % 250}\n`).join('');

beforeAll(async () => {
  stack = await startStack({ args: ['--sample'] });
  const load = (at: string, input: string) => stack.recon(['import', '-', '--at', at], { input });
  await load('2020-01-01', 'www.shop.example,192.0.2.1\nshop.example,192.0.2.1\n');
  await load('2021-01-01', 'www.shop.example,192.0.2.2\napi.shop.example,2001:db8::1\n');
});

afterAll(async () => {
  await stack.stop();
  rmSync(folder, { recursive: true });
});

describe('recon keys', () => {
  it('makes, lists, expires and revokes a key', async () => {
    const made = await stack.recon([
      'keys',
      'create',
      '--name',
      'nightly',
      '--per-day',
      '5',
      '--expires',
      '1d',
      '--json',
    ]);
    const { id, key, expires_at } = JSON.parse(made.stdout);
    expect(expires_at - Date.now() / 1000).toBeGreaterThan(86_000);
    const use = () => stack.recon(['status'], { variables: { RECON_API_KEY: key } });
    expect((await use()).code).toBe(0);
    expect((await stack.recon(['keys', 'list'])).stdout).toMatch(
      new RegExp(`${id} +nightly +reader +active +1 +1/5`),
    );
    expect((await stack.recon(['keys', 'expire', id])).stdout).toContain('expired');
    expect((await use()).stderr).toContain('not valid');
    expect((await stack.recon(['keys', 'revoke', key])).stdout).toContain('revoked');
  });
});

describe('recon up --sample', () => {
  it('prints only its welcome, with a command that works as it stands', () => {
    expect(stack.output()).toMatch(new RegExp(`^Recon is ready at ${stack.url}\n`));
    expect(stack.output()).toContain(`Console:     ${stack.url}/\nAPI docs:    ${stack.url}/docs\n`);
    const command = /^ {2}(.* subdomains .*)$/m.exec(stack.output())![1]!;
    expect(execSync(command, { env: environment(), encoding: 'utf8' })).toMatch(/^(\S+\.example\.com\n)+$/);
  });

  it('has loaded all of the examples', async () => {
    const { code, stdout } = await stack.recon(['import', `${ROOT}examples`, '--json']);
    expect(new Set(jsonLines(stdout).map(({ added }) => added))).toEqual(new Set([0]));
    expect(code).toBe(0);
  });
});

describe('recon import', () => {
  it('shows bad lines with their numbers, and says how many more there are', async () => {
    const path = file('bad.csv', pairs('bad.example', 100) + 'x.bad.example,192.0.2.999\n'.repeat(25));
    const { code, stdout, stderr } = await stack.recon(['import', path]);
    expect(stdout).toContain('100 records accepted, 100 new, 25 skipped');
    expect(stderr).toMatch(/bad\.csv: line 101: .*192\.0\.2\.999/);
    expect(stderr).toContain('5 more skipped; --json lists them all');
    expect(code).toBe(0);
  });

  it('names the flag that settles how a file was saved, and obeys it', async () => {
    const rows = (name: string) => [
      ['Host', 'IP', 'First seen'],
      [`${name}.saved.example`, '192.0.2.1', '03/04/2024'],
    ];
    const csv = (name: string) =>
      rows(name)
        .map((row) => `${row.join(';')}\r\n`)
        .join('');
    const wide = file('wide.csv', iconv.encode(csv('wide'), 'utf-16le', { addBOM: true }));
    const legacy = file('legacy.csv', iconv.encode(csv('пример'), 'windows-1251'));
    const book = file('book.xlsx', workbook({ Notes: [['Ask first']], Hosts: rows('book') }));

    const refused = await stack.recon(['import', wide, legacy, book]);
    expect(refused.stderr).toMatch(
      /wide\.csv.*--dates dmy[^]*legacy\.csv.*--encoding[^]*book\.xlsx.*--sheet/,
    );
    expect(refused.code).toBe(1);

    await stack.recon(['import', wide, legacy, '--dates', 'dmy', '--encoding', 'windows-1251']);
    await stack.recon(['import', book, '--dates', 'dmy', '--sheet', 'hosts']);
    const found = await stack.recon(['subdomains', 'saved.example', '--json']);
    expect(jsonLines(found.stdout).map((name) => name.first_seen)).toEqual(
      Array(3).fill(Date.parse('2024-04-03') / 1000),
    );
    expect(found.stdout).toContain('xn--e1afmkfd.saved.example');
  });

  it("imports a folder's data files as of their modification times", async () => {
    mkdirSync(join(folder, 'set'));
    file('set/README.md', '# Not data\n');
    utimesSync(file('set/a.gz', gzipSync(pairs('dated.example', 1))), 1_600_000_000, 1_600_000_000);
    const { stdout } = await stack.recon(['import', join(folder, 'set'), '--json']);
    expect(jsonLines(stdout)).toMatchObject([{ accepted: 1, skipped: 0, problems: [] }]);
    const found = await stack.recon(['subdomains', 'dated.example', '--json']);
    expect(jsonLines(found.stdout)).toMatchObject([{ first_seen: 1_600_000_000 }]);
  });

  it('fails for a missing, a refused and a truncated file, and still imports the next', async () => {
    const refused = file('refused.txt', '<p>not a known format</p>\n'.repeat(1_000_000));
    const truncated = file('cut.gz', gzipSync(pairs('cut.example', 20_000)).subarray(0, 40_000));
    const good = file('good.csv', pairs('good.example', 2));
    const { code, stdout, stderr } = await stack.recon(['import', 'missing', refused, truncated, good]);
    expect(stderr).toContain('recon: missing: there is no such file');
    expect(stderr).toMatch(/recon: .*refused\.txt: .*pfx2as/);
    expect(stderr).toMatch(/recon: .*cut\.gz: the file is cut short/);
    expect(stdout).toContain('good.csv: 2 records accepted');
    expect(code).toBe(1);
  });
});

describe('recon subdomains', () => {
  const search = (...flags: string[]) => stack.recon(['subdomains', 'shop.example', ...flags]);

  it('understands a pasted form, and echoes the plain one apart from the results', async () => {
    expect(await stack.recon(['subdomains', 'hxxps://Shop[.]example/cart'])).toEqual({
      code: 0,
      stdout: 'api.shop.example\nwww.shop.example\n',
      stderr: 'Searching shop.example\n',
    });
  });

  it('filters by time, includes the apex, and says when a limit hides names', async () => {
    expect((await search('--since', '2020-06-01')).stdout).toBe('api.shop.example\n');
    expect(await search('--include-apex', '--limit', '2')).toMatchObject({
      stdout: 'shop.example\napi.shop.example\n',
      stderr: 'Showing 2 of 3 names\n',
    });
  });

  it.each(['--history', '--oldest'])('writes a CSV row for each address that %s selects', async (flag) => {
    const rows = parse((await search('--csv', flag)).stdout, { columns: true });
    expect(rows).toHaveLength(3);
    expect(rows).toContainEqual(
      expect.objectContaining({ address: '192.0.2.1', last_seen: '2020-01-01T00:00:00Z', latest: 'false' }),
    );
  });

  it('takes a list on standard input, as pdns does', async () => {
    const names = await stack.recon(['subdomains'], { input: 'unseen.example\nshop.example\n' });
    expect(names).toMatchObject({ code: 0, stdout: 'api.shop.example\nwww.shop.example\n' });
    const records = await stack.recon(['pdns', '--csv'], {
      input: 'shop.example\n1.2.3\napi.shop.example\n',
    });
    expect(parse(records.stdout, { columns: true })).toMatchObject([
      { rdata: '192.0.2.1' },
      { rdata: '2001:db8::1' },
    ]);
    expect(records.code).toBe(3);
  });

  it('says when live lookups fail', async () => {
    expect((await search('--live')).stderr).toMatch(/^(\d+) of \1 live lookups failed\n$/);
  });

  it('says when nothing is found', async () => {
    expect(await stack.recon(['subdomains', 'unseen.example'])).toEqual({
      code: 0,
      stdout: '',
      stderr: expect.stringMatching(
        /^No subdomains of unseen\.example were found\nTo look for some: .+ discover unseen\.example --data-dir \S+\n$/,
      ),
    });
  });
});

describeWith("util-linux's script", ['script', '--version'])('on a terminal', () => {
  const onTerminal = (words: string, NO_COLOR = '1') =>
    stack.recon([`'${process.execPath}' '${LAUNCHER}' ${words}`, '/dev/null'], {
      command: ['script', '-qec'],
      variables: { TERM: 'xterm', NO_COLOR },
    });

  it('subdomains is a table', async () => {
    const { stdout } = await onTerminal('subdomains shop.example');
    expect(stdout).toMatch(/^NAME +ADDRESS +FIRST SEEN/m);
    expect(stdout).toMatch(/^www\.shop\.example +192\.0\.2\.2 +2021-01-01/m);
  });

  it('colours headings, health and errors, unless NO_COLOR is set', async () => {
    const { stdout } = await onTerminal('status', '');
    expect(stdout).toContain('\u001b[1mSERVICE');
    expect(stdout).toContain('\u001b[32mhealthy');
    expect((await onTerminal('lookup 1.2.3', '')).stdout).toContain('\u001b[31mrecon:');
    expect((await onTerminal('status')).stdout).not.toContain('\u001b');
  });

  it('import has a progress bar', async () => {
    const { stdout } = await onTerminal(`import '${file('bar.csv', pairs('bar.example', 5))}'`);
    expect(stdout).toContain('[####################] 100%');
  });
});

describe('recon status', () => {
  it("has each service's address in JSON", async () => {
    const { code, stdout } = await stack.recon(['status', '--json']);
    expect(JSON.parse(stdout).services.subdomains).toMatchObject({
      healthy: true,
      address: stack.grpcAddress('subdomains'),
    });
    expect(code).toBe(0);
  });

  it('shows counts and freshness', async () => {
    const { stdout } = await stack.recon(['status']);
    expect(stdout).toMatch(/^subdomains +healthy .* observations/m);
    expect(stdout).toMatch(/^\S+ +reputation +\d+ +\d{4}-/m);
  });
});

describe('the admin key', () => {
  it('gives way to RECON_API_KEY', async () => {
    const { code, stderr } = await stack.recon(['status'], { variables: { RECON_API_KEY: 'wrong' } });
    expect([code, stderr]).toEqual([5, expect.stringContaining('RECON_API_KEY')]);
  });

  it('is sent to a RECON_URL only when that is the local stack', async () => {
    const other = await startScriptedGateway();
    other.answer((_, response) => response.end(JSON.stringify({ data: { records: [] } })));
    await stack.recon(['status'], { variables: { RECON_URL: other.url } }).finally(other.close);
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
    const local = await stack.recon(['status'], { variables: { RECON_URL: `${stack.url}/` } });
    expect(local.stdout).toContain(stack.grpcAddress('subdomains'));
  });
});
