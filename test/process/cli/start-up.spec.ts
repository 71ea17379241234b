import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { LAUNCHER, recon, spawnRecon, temporaryFolder } from '#test/cli';
import { createDatabase, type TestDatabase } from '#test/database';
import { freePorts } from '#test/ports';
import { type Variables } from '#test/environment';
import { watch } from '#test/processes';
import { eventually } from '#test/waiting';
import { describeWithPs, expectToEnd, treeOf } from './process-tree.js';

const folder = temporaryFolder();
let database: TestDatabase;

beforeAll(async () => {
  database = await createDatabase();
});

afterAll(async () => {
  await database.drop();
  rmSync(folder, { recursive: true });
});

function expectOneLine(result: Awaited<ReturnType<typeof recon>>, words: string, code = 1) {
  expect(result.stderr.split('\n')).toEqual([expect.stringContaining(words), '']);
  expect(result).toMatchObject({ code, stdout: '' });
}

describe('recon up', () => {
  const up = (port: number, variables: Variables = {}) =>
    recon(['up', '--port', `${port}`, '--grpc-port', `${port + 1}`], {
      variables: { RECON_DATA_DIR: folder, DATABASE_URL: database.url, ...variables },
    });

  it.each([
    ['--port', 0],
    ['--grpc-port', 3],
  ])('names a taken port, and %s as the way out', async (flag, offset) => {
    const port = await freePorts(10);
    const rival = createServer().listen(port + offset, '127.0.0.1');
    await once(rival, 'listening');
    const result = await up(port).finally(() => rival.close());
    expectOneLine(result, `port ${port + offset} on 127.0.0.1 is in use; choose another with ${flag}`);
  });

  it('gives up with one line when several services are misconfigured', async () => {
    const result = await up(await freePorts(10), { DATABASE_URL: 'mysql://127.0.0.1/recon' });
    expectOneLine(result, 'cannot start: DATABASE_URL must be a PostgreSQL URL');
  });

  it('refuses a data folder that it cannot make', async () => {
    writeFileSync(join(folder, 'file'), '');
    const result = await up(await freePorts(10), { RECON_DATA_DIR: join(folder, 'file', 'data') });
    expectOneLine(result, 'choose another --data-dir');
  });

  it('refuses a port that is no number', async () => {
    expectOneLine(await recon(['up', '--port', '80a']), 'a whole number from 1 to 65535', 2);
  });
});

describe('recon migrate', () => {
  it("creates every store's schema, and can be repeated", async () => {
    const migrate = () => recon(['migrate'], { variables: { DATABASE_URL: database.url } });
    expect([(await migrate()).code, (await migrate()).code]).toEqual([0, 0]);
    const schemas = await database.query('SELECT DISTINCT schemaname FROM pg_tables');
    expect(schemas.map(({ schemaname }) => schemaname)).toEqual(
      expect.arrayContaining(['subdomains', 'enrichment', 'reputation', 'ratelimit']),
    );
  });

  it('asks for DATABASE_URL', async () => {
    expectOneLine(await recon(['migrate']), 'DATABASE_URL must be');
  });
});

describe('recon serve', () => {
  it('lists the services when given another name', async () => {
    expectOneLine(await recon(['serve', '../cli']), 'use one of gateway, subdomains', 2);
  });
});

describeWithPs('the launcher on an older Node', () => {
  const pretend = "Object.defineProperty(process.versions, 'node', { value: '20.19.0' })";
  const command = [process.execPath, `--import=data:text/javascript,${pretend}`, LAUNCHER];

  it('passes on standard error and the exit code', async () => {
    expectOneLine(await recon(['status'], { command }), 'no stack is running', 4);
  });

  it.each([
    ['SIGTERM', 0],
    ['SIGKILL', null],
  ] as const)('takes the service that it runs with it on %s', async (signal, code) => {
    const variables = { DATABASE_URL: database.url, RECON_GRPC_PORT: `${await freePorts()}` };
    const launcher = watch(spawnRecon(['serve', 'reputation'], { command, variables }));
    await eventually(() => expect(launcher.output()).toContain('listening'));
    const tree = treeOf(launcher.pid);
    expect(await launcher.stop(signal)).toBe(code);
    expect(tree).toHaveLength(2);
    await expectToEnd(tree);
  });
});
