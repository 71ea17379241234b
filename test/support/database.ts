import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { recon } from './cli.js';

export async function query(url: string, sql: string, values: unknown[] = []) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/** A database of a suite's own, on the server that the whole run shares. It is empty unless Citus is asked for. */
export async function createDatabase({ citus = process.env.RECON_TEST_CITUS === 'true' } = {}) {
  const server = process.env.RECON_TEST_DATABASE_URL!;
  const name = `recon_test_${randomBytes(6).toString('hex')}`;
  const servers = [server, ...(citus ? await workersOf(server) : [])];
  const onEach = (sql: string) => Promise.all(servers.map((one) => query(one, sql)));
  await onEach(`CREATE DATABASE ${name}`);
  const [url, ...workers] = servers.map(
    (one) => Object.assign(new URL(one), { pathname: `/${name}` }).href,
  ) as [string];
  const drop = () => onEach(`DROP DATABASE ${name} WITH (FORCE)`);
  if (citus) {
    await alone(server, () => distribute(url, workers)).catch(async (error) => {
      await drop();
      throw error;
    });
  }
  return {
    url,
    query: (sql: string, values: unknown[] = []) => query(url, sql, values),
    drop,
  };
}

/** Adding a worker also writes the roles, which all databases share, so two suites must not do it at once. */
async function alone(server: string, work: () => Promise<void>) {
  const client = new pg.Client(server);
  await client.connect();
  await client.query(`SELECT pg_advisory_lock(hashtext('adding workers'))`);
  await work().finally(() => client.end());
}

/** The URLs of the workers that the server's own database has. */
async function workersOf(server: string) {
  const nodes = await query(server, 'SELECT node_name, node_port FROM citus_get_active_worker_nodes()');
  return nodes.map(
    (node) => Object.assign(new URL(server), { hostname: node.node_name, port: node.node_port }).href,
  );
}

async function distribute(url: string, workers: string[]) {
  const hostOf = (node: string) => [new URL(node).hostname, new URL(node).port || 5432];
  await Promise.all([url, ...workers].map((node) => query(node, 'CREATE EXTENSION IF NOT EXISTS citus')));
  await query(url, 'SELECT citus_set_coordinator_host($1, $2)', hostOf(url));
  for (const worker of workers) await query(url, 'SELECT citus_add_node($1, $2)', hostOf(worker));
  const { code, stderr } = await recon(['migrate', 'subdomains', '--citus'], {
    variables: { DATABASE_URL: url },
  });
  if (code !== 0) throw new Error(stderr);
}

export type TestDatabase = Awaited<ReturnType<typeof createDatabase>>;
