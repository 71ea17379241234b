import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { connect, RpcError } from 'recon/client';
import { Connection } from '#rpc';
import { addressVariableOf, type ServiceName, SERVICES } from '#runtime';
import { apiOf } from '#test/api';
import { temporaryFolder } from '#test/cli';
import { environment, ROOT } from '#test/environment';
import { describeWith, PYTHON } from '#test/programs';
import { startStack, type TestStack } from '#test/in-process';
import { startGateway } from '#test/processes';
import { eventually, unhurried } from '#test/waiting';
import { BAD_REQUESTS, NEVER_INVALID } from './bad-requests.js';
import { filesOf, healthAt, registryOf, servicesAt } from './standard-clients.js';

const TOKEN = 'the-service-token-of-this-suite';
const OLD_TOKEN = 'the-token-that-is-being-retired';
const HEALTH = 'grpc.health.v1.Health';
const opened: { close(): void }[] = [];
let stack: TestStack;

beforeAll(async () => {
  stack = await startStack({
    sample: true,
    variables: { RECON_SERVICE_TOKEN: `${TOKEN},${OLD_TOKEN}` },
  });
});

afterAll(async () => {
  for (const one of opened) one.close();
  await stack?.stop();
});

function closedLater<T extends { close(): void }>(one: T) {
  opened.push(one);
  return one;
}

const HOSTS: Record<string, ServiceName> = {
  companies: 'attribution',
  discovery: 'collector',
  imports: 'collector',
  inventory: 'attribution',
  keys: 'ratelimit',
  provenance: 'teams',
  records: 'subdomains',
  sources: 'collector',
  watches: 'collector',
};
const STORES = SERVICES.filter(
  (service) => service !== 'collector' && service !== 'ratelimit',
) as ServiceName[];
const hostOf = (service: any): ServiceName => HOSTS[service] ?? service;
const client = (service: any, token = TOKEN): any =>
  closedLater(connect(service, { address: stack.grpcAddress(hostOf(service)), token }));

/** Runs a call of any kind to its end. */
const finish = async (call: any) => (Symbol.asyncIterator in call ? Array.fromAsync(call) : call);

/** A service's RPCs, as a tool with only reflection to go on would find them. */
async function rpcsOf(service: ServiceName) {
  const address = stack.grpcAddress(service);
  const names = (await servicesAt(address, TOKEN)).filter((name) => name !== HEALTH);
  const described = names.map(async (name) => {
    return registryOf(await filesOf(address, TOKEN, name)).getService(name)!;
  });
  return (await Promise.all(described)).flatMap(({ methods }) => methods);
}

describe.each(SERVICES)('%s', (service) => {
  it('reflects its own services and no others, and reports the health of each without a token', async () => {
    const names = await servicesAt(stack.grpcAddress(service), TOKEN);
    const packages = names.filter((name) => name.startsWith('recon.')).map((name) => name.split('.')[1]);
    expect(new Set(packages)).toEqual(
      new Set([service, 'status', ...(STORES.includes(service) ? ['provenance'] : [])]),
    );
    expect(names).toContain(HEALTH);

    const health = closedLater(healthAt(stack.grpcAddress(service)));
    const check = promisify(health.check.bind(health));
    for (const name of ['', ...names.filter((one) => one !== HEALTH)]) {
      expect(await check({ service: name })).toEqual({ status: 'SERVING' });
    }
    await expect(check({ service: 'no.such.Service' })).rejects.toMatchObject({ code: 5 });
  });

  it('has a bad request in the table for every RPC', async () => {
    // Every store serves ProvenanceService through one controller.
    const tried = BAD_REQUESTS.map(
      ([name, rpc]) => `${name === 'provenance' ? service : hostOf(name)}.${rpc}`,
    );
    const own = (await rpcsOf(service)).filter(({ parent }) => parent.typeName.startsWith('recon.'));
    const rpcs = own.map(({ localName }) => `${service}.${localName}`);
    expect(rpcs.length).toBeGreaterThan(1);
    expect(rpcs.filter((rpc) => !tried.includes(rpc) && !NEVER_INVALID.some((one) => one.test(rpc)))).toEqual(
      [],
    );
  });

  it('refuses an undecodable message, and a call without the token, at every RPC', async () => {
    const trusted = closedLater(new Connection(service, stack.grpcAddress(service), { token: TOKEN }));
    const stranger = closedLater(new Connection(service, stack.grpcAddress(service)));
    for (const { parent, name, methodKind } of await rpcsOf(service)) {
      const rpc = {
        path: `/${parent.typeName}/${name}`,
        requestStream: methodKind === 'client_streaming',
        responseStream: methodKind === 'server_streaming',
        requestSerialize: () => Buffer.from([0xff, 0xff]),
        responseDeserialize: () => ({}),
      };
      const send = (through: Connection) => finish(through.client({ rpc }).rpc([{}] as never, unhurried()));
      await expect(send(trusted)).rejects.toMatchObject({
        kind: 'invalid',
        message: expect.stringContaining('cannot be decoded'),
      });
      await expect(send(stranger)).rejects.toThrow('a service token is required');
    }
  });
});

it.each(BAD_REQUESTS.map(([service, rpc, request, field]) => ({ service, rpc, request, field })))(
  '$service.$rpc names a bad $field',
  async ({ service, rpc, request, field }) => {
    const error = await finish(client(service)[rpc](request)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RpcError);
    expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', field, message: expect.stringContaining(field) });
  },
);

describe('a service token', () => {
  it('may be any of the list, and no other', async () => {
    expect((await client('reputation', OLD_TOKEN).getStatus({})).counts.feeds).toBeGreaterThan(0);
    for (const wrong of [`${TOKEN}x`, TOKEN.slice(0, -1), `${TOKEN},${OLD_TOKEN}`]) {
      await expect(client('reputation', wrong).getStatus({})).rejects.toMatchObject({
        code: 'UNAUTHENTICATED',
      });
    }
  });

  it('guards reflection', async () => {
    await expect(servicesAt(stack.grpcAddress('collector'), 'wrong')).rejects.toMatchObject({ code: 16 });
  });

  it("that a gateway has wrong is a 503 with its cause in the log, and not the caller's 401", async () => {
    const addresses = Object.fromEntries(
      SERVICES.map((name) => [addressVariableOf(name), stack.grpcAddress(name)]),
    );
    const gateway = await startGateway(
      {},
      { ...addresses, RECON_SERVICE_TOKEN: 'the-token-of-some-other-stack' },
    );
    try {
      const reply = await apiOf({ url: gateway.url, adminKey: stack.adminKey }).search('example.com');
      expect(reply.status).toBe(503);
      expect(reply.text).not.toContain('token');
      expect((await fetch(`${gateway.url}/readyz`)).status).toBe(503);
      await eventually(() => expect(gateway.output()).toContain('the service token is wrong'), 10_000);
      expect(gateway.output()).not.toContain('some-other-stack');
    } finally {
      await gateway.stop();
    }
  });
});

describe('a call that waits for PostgreSQL', () => {
  let blocker: pg.Client;
  const waiting = async () =>
    (
      await stack.database.query(
        `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
      )
    ).length;

  beforeAll(async () => {
    await (blocker = new pg.Client(stack.database.url)).connect();
    const { rows } = await blocker.query(
      `SELECT 'subdomains.' || tablename AS name FROM pg_tables WHERE schemaname = 'subdomains'`,
    );
    // Other services poll the journal's head, and their statements would be counted as waiting.
    const tables = rows.map(({ name }) => name).filter((name) => !name.endsWith('journal_head'));
    await blocker.query(`BEGIN; LOCK ${tables.join()}`);
  });
  afterAll(() => blocker.end());

  it.each([
    ['subdomains', 'search', { domain: 'example.com' }],
    ['subdomains', 'merge', { names: [{ name: 'late.example.com', firstSeen: 1, lastSeen: 1 }] }],
    ['subdomains', 'getStreamPosition', { stream: 'a-log' }],
    ['subdomains', 'changes', { after: 0 }],
    ['collector', 'import', [{ options: { format: 'names' }, content: Buffer.from('late.example.com\n') }]],
  ])('%s.%s ends at its deadline, and so does its SQL', async (service, rpc, request) => {
    const call = finish(client(service)[rpc](request, { deadline: Date.now() + 700 }));
    await expect(call).rejects.toMatchObject({ code: 'DEADLINE_EXCEEDED' });
    await eventually(async () => expect(await waiting()).toBe(0), 10_000);
  });

  it('ends with its signal, and so does its SQL', async () => {
    const caller = new AbortController();
    const call = client('subdomains').getStreamPosition({ stream: 'a-log' }, { signal: caller.signal });
    await eventually(async () => expect(await waiting()).toBe(1));
    caller.abort(new Error('no longer wanted'));
    await expect(call).rejects.toThrow('no longer wanted');
    await eventually(async () => expect(await waiting()).toBe(0), 10_000);
  });
});

it.each([
  ['enrichment', 'loadRoutes', { routes: [{ prefix: '198.51.100.0/25', origins: [64500] }] }],
  ['reputation', 'loadFeed', { entries: [{ prefix: '198.51.100.0/25' }] }],
])('%s.%s applies nothing of an upload that outlives its deadline', async (service, rpc, entries) => {
  async function* neverEnding() {
    yield { ...entries, snapshot: { source: 'late', at: 1_700_000_000 } };
    await new Promise(() => {});
  }
  const call = client(service)[rpc](neverEnding(), { deadline: Date.now() + 500 });
  await expect(call).rejects.toMatchObject({ code: 'DEADLINE_EXCEEDED' });
  await client(service)[rpc]([{ ...entries, snapshot: { source: 'timely', at: 1_700_000_000 } }]);
  const sources = (await client(service).getStatus({})).sources.map(({ name }: any) => name);
  expect(sources).toContain('timely');
  expect(sources).not.toContain('late');
});

describe('a project that has installed the package', () => {
  const project = temporaryFolder();
  const installed = join(project, 'node_modules/recon');
  const manual = readFileSync(`${ROOT}docs/grpc.md`, 'utf8');
  const example = (language: string) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(manual)![1];

  async function run(program: string, ...args: string[]) {
    const env = environment({
      RECON_SUBDOMAINS_ADDRESS: stack.grpcAddress('subdomains'),
      RECON_SERVICE_TOKEN: TOKEN,
      no_proxy: '127.0.0.1',
    });
    return (await promisify(execFile)(program, args, { cwd: project, env })).stdout;
  }

  function expectTheSample(output: string) {
    expect(output).toMatch(/^www\.example\.com \d+\.\d+\.\d+\.\d+/m);
    expect(output).toMatch(/\nINVALID_ARGUMENT names\[0\]\.name\n$/);
  }

  beforeAll(async () => {
    const [{ filename }] = JSON.parse(await run('npm', 'pack', '--json', ROOT));
    mkdirSync(installed, { recursive: true });
    await run('tar', '-xzf', filename, '-C', installed, '--strip-components=1');
    symlinkSync(`${ROOT}node_modules`, join(installed, 'node_modules'));
    symlinkSync(join(installed, 'proto'), join(project, 'proto'));
  });
  afterAll(() => rmSync(project, { recursive: true }));

  it("type-checks and runs the manual's TypeScript", async () => {
    writeFileSync(join(project, 'example.mts'), example('ts'));
    writeFileSync(
      join(project, 'mistakes.mts'),
      `import { connect } from 'recon/client';
       import { Tlp } from 'recon/contracts/tenancy/v1/tenancy';
       const subdomains = connect('subdomains', { address: '' });
       void subdomains.merge({ owner: { tlp: Tlp.RED } });
       // @ts-expect-error
       subdomains.search({ domain: 1 });
       // @ts-expect-error
       subdomains.lookup({});`,
    );
    const flags = `--noEmit --strict --skipLibCheck --module nodenext --types node --typeRoots`.split(' ');
    const tsc = [`${ROOT}node_modules/typescript/bin/tsc`, ...flags, `${ROOT}node_modules/@types`];
    expect(
      await run(process.execPath, ...tsc, 'example.mts', 'mistakes.mts').catch((error) => error.stdout),
    ).toBe('');
    expectTheSample(await run(process.execPath, 'example.mts'));
  });

  it('loads neither Nest nor the code that reads settings', async () => {
    const script = `import { registerHooks } from 'node:module';
      registerHooks({ load: (url, context, next) => (console.log(url), next(url, context)) });
      await import('recon/client');`;
    const loaded = await run(process.execPath, '--input-type=module', '--eval', script);
    expect(loaded).toContain('libs/client');
    expect(loaded).not.toMatch(/@nestjs|libs\/runtime/);
  });

  describeWith("Debian's gRPC for Python", [
    'sh',
    '-c',
    `command -v protoc && command -v grpc_python_plugin && ${PYTHON} -c 'import grpc, google.protobuf'`,
  ])('in Python', () => {
    it("generates the stubs and runs the manual's example", async () => {
      await run('sh', '-c', example('sh'));
      expectTheSample(await run(PYTHON, '-c', example('python')));
    });
  });
});
