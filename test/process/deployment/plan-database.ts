import { randomBytes } from 'node:crypto';
import { escapeLiteral } from 'pg';
import { createDatabase, query } from '#test/database';
import type { Plan } from './plan.js';

/** A database set up as a plan says. Roles belong to the whole server, so their names get a suffix. */
export async function createPlanDatabase({ host, name, setup, logins }: Plan['database']) {
  const database = await createDatabase();
  const suffix = randomBytes(4).toString('hex');
  const withOwnRoles = (text: string) =>
    text.replace(/\w+/g, (word) => (word in logins ? `${word}_${suffix}` : word));
  const roles = Object.keys(logins).map(withOwnRoles);

  // With no statements of its own, a plan has one role, which the PostgreSQL image makes a superuser.
  for (const sql of setup.length > 0 ? setup : [`CREATE ROLE ${roles[0]} SUPERUSER`])
    await database.query(withOwnRoles(sql));
  for (const [role, password] of Object.entries(logins))
    await database.query(`ALTER ROLE ${withOwnRoles(role)} LOGIN PASSWORD ${escapeLiteral(password)}`);

  const urlWith = (username: string, password: string) =>
    Object.assign(new URL(database.url), { username, password: encodeURIComponent(password) }).href;
  return {
    query: database.query,
    queryAs: (role: string, sql: string) => query(urlWith(withOwnRoles(role), logins[role]!), sql),
    /** A container's database variables, pointed at this database. */
    variablesFor({ DATABASE_URL, PGUSER, PGPASSWORD }: Record<string, string>) {
      if (!PGUSER) return { DATABASE_URL: undefined };
      expect([DATABASE_URL, PGPASSWORD]).toEqual([`postgres://${host}:5432/${name}`, logins[PGUSER]]);
      return { DATABASE_URL: urlWith('', ''), PGUSER: withOwnRoles(PGUSER) };
    },
    async drop() {
      await database.drop();
      await query(process.env.RECON_TEST_DATABASE_URL!, `DROP ROLE ${roles.join(', ')}`);
    },
  };
}
