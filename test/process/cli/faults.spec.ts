import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { buffer, text } from 'node:stream/consumers';
import { LAUNCHER, recon, type Run, spawnRecon, temporaryFolder } from '#test/cli';
import { freePorts } from '#test/ports';
import { ROOT } from '#test/environment';
import { watch } from '#test/processes';
import { describeWith } from '#test/programs';
import { startScriptedGateway } from './scripted-gateway.js';

let gateway: Awaited<ReturnType<typeof startScriptedGateway>>;

beforeAll(async () => {
  gateway = await startScriptedGateway();
});

afterAll(() => gateway.close());

const run = (args: string[], options: Run = {}) =>
  recon(args, { variables: { RECON_URL: gateway.url }, ...options });
const search = (...flags: string[]) => run(['subdomains', 'example.com', ...flags]);
const ndjson = (values: object[]) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
const lines =
  (...values: object[]): RequestListener =>
  (_, response) =>
    response.end(ndjson(values));
const last = (meta: object = {}) => ({ _meta: { complete: true, next_cursor: null, partial: [], ...meta } });
const refusal =
  (status: number, error_name: string, headers = {}): RequestListener =>
  (_, response) =>
    response
      .writeHead(status, headers)
      .end(JSON.stringify({ error: { error_name, error_reason: 'Refused' } }));
const www = { name: 'www.example.com' };

describe('a search', () => {
  it('follows cursors, asking only for what the limit leaves', async () => {
    gateway.answer(lines({ name: 'a.example.com' }, last({ next_cursor: 'c1' })), lines(www, last()));
    expect((await search('--limit', '5')).stdout).toBe('a.example.com\nwww.example.com\n');
    expect(gateway.requests.map(({ url }) => url!.split('?')[1])).toEqual(['limit=5', 'limit=4&cursor=c1']);
  });

  const cutOff: RequestListener = (request, response) =>
    response.write(`${ndjson([www])}{"name":"ha`, () => request.socket.end());
  const timedOut = { ...last({ complete: false }), error: { error_reason: 'Too slow' } };

  it.each([
    ['a lost connection', cutOff, 'incomplete after 1 name: the connection closed early'],
    ['a missing last line', lines(www), 'incomplete after 1 name: the connection closed early'],
    ['an error in the last line', lines(www, timedOut), 'incomplete after 1 name: Too slow'],
    [
      'a missing service',
      lines(www, last({ partial: ['reputation'] })),
      'partial: reputation did not answer',
    ],
  ])('prints what arrived and fails after %s', async (_, reply, words) => {
    gateway.answer(reply);
    const stderr = `recon: the answer is ${words}\n`;
    expect(await search()).toEqual({ code: 3, stdout: 'www.example.com\n', stderr });
  });

  it('lets stored text neither steer the terminal nor run in a spreadsheet', async () => {
    const asns = [{ asn: 64_496, name: '=1+1\u001b[2J\u009b\u202e' }];
    const record = { name: 'a\u001b[2J.example.com', ipv4: [{ closest_prefix: { prefix: '', asns } }] };
    gateway.answer(...Array.from({ length: 3 }, () => lines(record, last())));
    const [names, json, csv] = await Promise.all([search(), search('--json'), search('--csv')]);
    expect(names.stdout + json.stdout + csv.stdout).toMatch(/^[ -~\n]+$/);
    expect(JSON.parse(json.stdout)).toEqual(record);
    expect(csv.stdout).toContain(",'=1+1");
  });

  it('ends quietly when its reader leaves', async () => {
    gateway.answer((_, response) => response.write(ndjson([www]).repeat(200_000)));
    const child = spawnRecon(['subdomains', 'example.com'], { variables: { RECON_URL: gateway.url } });
    const command = watch(child);
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await command.exited).toBe(0);
    expect(command.output()).not.toMatch(/recon:|EPIPE/);
  });

  it('goes on past a bad, an empty and a failing domain of a list', async () => {
    gateway.answer(refusal(404, 'empty_result'), refusal(500, 'internal_server_error'), lines(www, last()));
    const input = '# scope\r\nempty.example\n\nnot a domain\nbroken.example\nEXAMPLE.com\nexample.com\n';
    const { code, stdout, stderr } = await run(['subdomains'], { input });
    expect([code, stdout]).toEqual([3, 'www.example.com\n']);
    expect(stderr.trimEnd().split('\n')).toEqual([
      expect.stringContaining('recon: "not a domain"'),
      'No subdomains of empty.example were found',
      'recon: broken.example: Refused',
    ]);
  });
});

describe('every command', () => {
  const empty = lines({ ...last(), data: { records: [] } });

  it.each([
    ['subdomains', 'example.com'],
    ['pdns', 'example.com'],
    ['lookup', '192.0.2.1'],
    ['status'],
    ['export'],
    ['keys', 'list'],
    ['sources', 'list'],
    ['watch', 'list'],
  ])("such as %s loads none of the servers' libraries", async (...args) => {
    const hook = `import { registerHooks } from 'node:module';
        registerHooks({ resolve: (name, context, next) => (console.error(name), next(name, context)) })`;
    const command = [process.execPath, `--import=data:text/javascript,${encodeURIComponent(hook)}`, LAUNCHER];
    gateway.answer(empty);
    const { code, stderr } = await run(args, { command });
    expect([code, stderr]).toEqual([0, expect.stringContaining('commander')]);
    expect(stderr).not.toMatch(/^(?:@nestjs|@grpc|pino|zod|pg|typeorm)\b/m);
  });

  it.each([['--help'], ['completion', 'bash'], ['export'], ['status', '--json']])(
    'such as %s is quiet when nobody reads',
    async (...args) => {
      gateway.answer(empty);
      const child = spawnRecon(args, { variables: { RECON_URL: gateway.url } });
      child.stdout.destroy();
      const [stderr] = await Promise.all([text(child.stderr), once(child, 'close')]);
      expect([child.exitCode, stderr]).toEqual([0, '']);
    },
  );

  it.each([
    ['an unknown flag', 2, ['--jsno'], empty],
    ['two layouts', 2, ['--json', '--csv'], empty],
    ['a bad time', 2, ['--since', 'soon'], empty],
    ['a failure', 1, [], refusal(500, 'internal_server_error')],
    ['too low a role', 5, [], refusal(403, 'forbidden')],
    ['nothing found', 0, [], refusal(404, 'empty_result')],
  ])('tells %s by exit code %i', async (_, code, flags, reply) => {
    gateway.answer(reply);
    expect(await search(...flags)).toMatchObject({ code, stdout: '' });
  });

  it('says in one line how to start a stack', async () => {
    expect(await recon(['pdns', 'example.com'])).toEqual({
      code: 4,
      stdout: '',
      stderr: expect.stringMatching(/^recon: no stack is running .* start one with ".* up".*\n$/),
    });
  });
});

describe('a 429', () => {
  const busy = (seconds: number) => refusal(429, 'rate_limit_exceeded', { 'retry-after': `${seconds}` });

  it('is waited out, with a note', async () => {
    gateway.answer(busy(1), lines(www, last()));
    expect(await search()).toEqual({
      code: 0,
      stdout: 'www.example.com\n',
      stderr: 'The rate limit is reached; waiting 1 s\n',
    });
  });

  it('for hours says when to retry, and ends a list', async () => {
    gateway.answer(busy(7200));
    const { code, stderr } = await search('example.org');
    const [, time] = /^recon: Refused \(try again at (\S+)\)\n$/.exec(stderr)!;
    expect([code, Math.round((Date.parse(time!) - Date.now()) / 3_600_000)]).toEqual([5, 2]);
  });

  it.each(['a file', 'standard input'])('has all of %s sent again', async (kind) => {
    const input = randomBytes(3_000_000);
    const folder = temporaryFolder();
    writeFileSync(`${folder}/upload`, input);
    let received: Buffer = Buffer.alloc(0);
    gateway.answer(
      busy(1),
      (request, response) =>
        void buffer(request).then((body) => {
          received = body;
          response.end(JSON.stringify({ data: { records: [{}] } }));
        }),
    );
    const { code } = await run(['import', kind === 'a file' ? `${folder}/upload` : '-', '--json'], { input });
    rmSync(folder, { recursive: true });
    expect([code, received.equals(input)]).toEqual([0, true]);
  });
});

describeWith('bash', ['bash', '--version'])('completion', () => {
  it.each([
    ['su', 'subdomains'],
    ['keys ""', 'create list revoke expire'],
    ['--data-dir x watch e', 'events'],
    ['subdomains example.com --h', '--history --help'],
    ['keys create --role ""', 'reader writer admin'],
    ['completion z', 'zsh'],
    ['import ""', ''],
  ])('after "recon %s" offers "%s"', (typed, offers) => {
    const script = `source <("$0" "$1" completion bash); COMP_WORDS=(recon ${typed})
      COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _recon; echo "\${COMPREPLY[*]}"`;
    expect(execFileSync('bash', ['-c', script, process.execPath, LAUNCHER], { encoding: 'utf8' })).toBe(
      `${offers}\n`,
    );
  });
});

it("prints the package's version", async () => {
  const { version } = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'));
  expect(await recon(['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});

describe('an import', () => {
  it('shows a refusal that arrives while its input is still open', async () => {
    const error = { error_reason: 'Not a known format' };
    gateway.answer((_, response) => response.writeHead(400).end(JSON.stringify({ error })));
    const child = spawnRecon(['import', '-'], { variables: { RECON_URL: gateway.url } });
    child.stdin.on('error', () => {}).write('text\n');
    const command = watch(child);
    await once(child, 'close');
    expect([child.exitCode, command.output()]).toEqual([1, 'recon: standard input: Not a known format\n']);
  });

  it('says once that nothing answers, however many files there are', async () => {
    const variables = { RECON_URL: `http://127.0.0.1:${await freePorts()}` };
    const { code, stderr } = await run(['import', LAUNCHER, LAUNCHER], { variables });
    expect([code, stderr]).toEqual([4, expect.stringMatching(/^recon: nothing answers .*"recon up".*\n$/)]);
  });
});

describe('status', () => {
  it('fails when a service is unhealthy', async () => {
    gateway.answer(
      lines({ data: { records: [{ name: 'reputation', healthy: false, error: 'no answer' }] } }),
    );
    const { code, stdout } = await run(['status']);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^reputation +unhealthy +no answer$/m)]);
  });

  it("does not take another server's page for an answer", async () => {
    gateway.answer((_, response) => response.end('<html>'));
    expect(await run(['status'])).toMatchObject({ code: 1, stderr: expect.stringContaining("not Recon's") });
  });
});
