import 'reflect-metadata';
import { quote } from '#net';
import { configureLog, SERVICES } from '#runtime';
import { Database, distribute } from '#storage';
import { loadSchemas } from './schemas.js';
import { UsageError } from './terminal/exit.js';
import { print } from './terminal/messages.js';

export async function migrate(named: string[], { citus }: { citus?: boolean }): Promise<void> {
  const unknown = named.find((name) => !SERVICES.some((service) => service === name));
  if (unknown !== undefined)
    throw new UsageError(`${quote(unknown)} has no schema: use any of ${SERVICES.join(', ')}`);
  configureLog('migrate');
  const services = SERVICES.filter((name) => named.length === 0 || named.includes(name));
  for (const { schema } of await loadSchemas(services)) {
    const database = await Database.open(schema);
    try {
      await print(`${schema.name} is up to date\n`);
      if (citus) for await (const progress of distribute(database, schema)) await print(`${progress}\n`);
    } finally {
      await database.close();
    }
  }
}
