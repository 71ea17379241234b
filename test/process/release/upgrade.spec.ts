import pg from 'pg';
import { recon, spawnRecon } from '#test/cli';
import { createDatabase } from '#test/database';
import { watch } from '#test/processes';
import { eventually } from '#test/waiting';

it('shows how far an upgrade is, and loses nothing when it is killed', async () => {
  const database = await createDatabase({ citus: false });
  const blocker = new pg.Client(database.url);
  onTestFinished(async () => {
    await blocker.end();
    await database.drop();
  });
  const variables = { DATABASE_URL: database.url };
  expect((await recon(['restore', 'test/fixtures/releases/0.1.0.backup'], { variables })).code).toBe(0);
  const stored = () =>
    database.query('SELECT * FROM subdomains.observations ORDER BY name_key, rrtype, answer');
  const before = await stored();

  // The migration alters this table last, and so is held up with all its other work done.
  await blocker.connect();
  await blocker.query('BEGIN; LOCK subdomains.stream_positions');
  const migrating = watch(spawnRecon(['migrate', 'subdomains'], { variables }));
  await eventually(() =>
    expect(migrating.output()).toMatch(/still upgrading the subdomains schema.*waiting for/),
  );
  await migrating.stop('SIGKILL');
  await blocker.query('COMMIT');
  expect(await stored()).toEqual(before);

  expect((await recon(['migrate', 'subdomains'], { variables })).code).toBe(0);
  expect(await stored()).toEqual(before.map((row) => ({ ...row, source: 1, zone: 0, first_batch: 0 })));
});
