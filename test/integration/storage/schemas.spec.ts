import { existsSync } from 'node:fs';
import { SERVICES } from '#runtime';
import { Database } from '#storage';
import { createDatabase } from '#test/database';
import { ROOT } from '#test/environment';
import { unhurried } from '#test/waiting';

const pathOf = (service: string) => `${ROOT}apps/${service}/src/storage/schema.ts`;

it.each(SERVICES.filter((service) => existsSync(pathOf(service))))(
  'the entities of %s match its migrations',
  async (service) => {
    const server = await createDatabase();
    const database = await Database.open((await import(pathOf(service))).schema, server.url);
    try {
      const { upQueries } = await database.orm(unhurried(), ({ dataSource }) =>
        dataSource.driver.createSchemaBuilder().log(),
      );
      expect(upQueries.map(({ query }) => query)).toEqual([]);
    } finally {
      await database.close();
      await server.drop();
    }
  },
);
