import { globSync, readFileSync } from 'node:fs';
import type { EntityManager } from 'typeorm';
import { SERVICES } from '#runtime';
import { Database, type Schema } from '#storage';
import { createDatabase, type TestDatabase } from '#test/database';
import { ROOT } from '#test/environment';
import { unhurried } from '#test/waiting';

let server: TestDatabase;

beforeAll(async () => {
  server = await createDatabase();
});
afterAll(() => server.drop());

describe.each(SERVICES)('the entities of %s', (service) => {
  const source = `${ROOT}apps/${service}/src`;
  let schema: Schema;
  let database: Database;

  const orm = <T>(work: (manager: EntityManager) => Promise<T>) => database.orm(unhurried(), work);
  /** The statements that TypeORM would run to make the migrated tables fit the entities. */
  const differences = async () =>
    (await orm(({ dataSource }) => dataSource.driver.createSchemaBuilder().log())).upQueries.map(
      ({ query }) => query,
    );

  beforeAll(async () => {
    ({ schema } = await import(`${source}/storage/schema.ts`));
    database = await Database.open(schema, server.url);
  });
  afterAll(() => database.close());

  it('match its migrations', async () => {
    // With no entity there would be nothing to compare, and so never a difference.
    expect(schema.entities).not.toEqual([]);
    expect(await differences()).toEqual([]);
  });

  it('each stop matching when a migration adds a column', async () => {
    const tables = await orm(async ({ dataSource }) =>
      dataSource.entityMetadatas.map(({ tableName }) => tableName),
    );
    for (const table of tables) await server.query(`ALTER TABLE ${service}.${table} ADD stray text`);
    const found = await differences();
    for (const table of tables) await server.query(`ALTER TABLE ${service}.${table} DROP stray`);
    for (const table of tables)
      expect(found).toContain(`ALTER TABLE "${service}"."${table}" DROP COLUMN "stray"`);
    expect(tables).not.toEqual([]);
  });

  it('are each passed to TypeORM somewhere', () => {
    const code = globSync(`${source}/**/*.ts`)
      .filter((file) => !file.endsWith('.spec.ts'))
      .map((file) => readFileSync(file, 'utf8'))
      .join('\n');
    const unused = schema.entities.filter(({ name }) => !new RegExp(`\\.\\w+\\(\\s*${name}[,)]`).test(code));
    expect(unused.map(({ name }) => name)).toEqual([]);
  });
});
