import { randomBytes } from 'node:crypto';
import { SERVICES } from '#runtime';
import { recon } from '#test/cli';
import { createDatabase, query, type TestDatabase } from '#test/database';

const role = `recon_test_${randomBytes(6).toString('hex')}`;
let database: TestDatabase;

beforeAll(async () => {
  database = await createDatabase({ citus: false });
  await database.query(`CREATE ROLE ${role} LOGIN PASSWORD '${role}'`);
  for (const service of SERVICES) await database.query(`CREATE SCHEMA ${service} AUTHORIZATION ${role}`);
});
afterAll(async () => {
  await database.drop();
  await query(process.env.RECON_TEST_DATABASE_URL!, `DROP ROLE ${role}`);
});

function migrate(...args: string[]) {
  const { href } = Object.assign(new URL(database.url), { username: role, password: role });
  return recon(['migrate', ...args], { variables: { DATABASE_URL: href } });
}

const migrated = async () =>
  (await database.query(`SELECT schemaname FROM pg_tables WHERE tablename = 'migrations' ORDER BY 1`)).map(
    ({ schemaname }) => schemaname,
  );

describe('recon migrate, for a role that may not create schemas', () => {
  it('migrates the named services alone, and otherwise all', async () => {
    expect((await migrate('teams', 'ratelimit')).code).toBe(0);
    expect(await migrated()).toEqual(['ratelimit', 'teams']);
    expect((await migrate()).code).toBe(0);
    expect(await migrated()).toEqual(SERVICES.toSorted());
  });

  it.each([
    [['teams', 'gateway'], /gateway.* has no schema/],
    [['subdomains', '--citus'], /has no Citus extension/],
  ])('refuses %j, saying why', async (args, reason) => {
    const { code, stderr } = await migrate(...args);
    expect(code).not.toBe(0);
    expect(stderr).toMatch(reason);
  });
});
