import { Failure } from '#runtime';
import { Database } from '#storage';
import { createDatabase } from '#test/database';
import { unhurried } from '#test/waiting';
import { schema } from '../../../apps/teams/src/storage/schema.js';
import { TeamRow } from '../../../apps/teams/src/storage/team.entity.js';

it('rolls back what a repository wrote, together with the SQL of the same transaction', async () => {
  const server = await createDatabase();
  const database = await Database.open(schema, server.url);
  onTestFinished(async () => {
    await database.close();
    await server.drop();
  });

  const refused = database.transaction(unhurried(), async (session) => {
    await session.run(`INSERT INTO teams.teams VALUES ('sql', '{}', 'manual')`);
    // Left to themselves, both of these begin and commit a transaction.
    await session.orm.getRepository(TeamRow).save({ id: 'saved', properties: {}, source: 'manual' });
    await session.orm.transaction((nested) =>
      nested.insert(TeamRow, { id: 'nested', properties: {}, source: 'manual' }),
    );
    throw new Failure('conflict', `${await session.orm.count(TeamRow)} teams`);
  });
  await expect(refused).rejects.toThrow('3 teams');
  expect(await server.query('TABLE teams.teams')).toEqual([]);
});
