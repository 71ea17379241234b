import { readFileSync, rmSync } from 'node:fs';
import { addressVariableOf, type ServiceName, SERVICES } from '#runtime';
import { temporaryFolder } from '#test/cli';
import { query } from '#test/database';
import { startDnsServer } from '#test/dns-server';
import { freePorts } from '#test/ports';
import { startApp, untilReady, type Watched } from '#test/processes';
import { type Variables, ADMIN_KEY } from '#test/environment';
import { EmbeddedPostgres } from '../../../apps/cli/src/postgres/embedded-postgres.js';
import { startCommitProxy } from './commit-proxy.js';

export type App = ServiceName | 'gateway';

export const APPS: App[] = [...SERVICES, 'gateway'];
/** Each holds one replica of every app. */
export const [FIRST, SECOND] = ['127.0.0.2', '127.0.0.3'];
export const MAX_REQUESTS = 24;
export const MAX_TRANSFERS = 4;
const PROXIED: App[] = ['subdomains', 'reputation'];

/** A PostgreSQL of its own, and replicas that find each other by DNS. No replica runs until it is started. */
export async function createDeployment() {
  const folder = temporaryFolder();
  const postgres = await EmbeddedPostgres.inFolder(folder);
  let postgresEnded: Promise<unknown>;
  const startPostgres = () => {
    postgresEnded = postgres.run();
    return postgres.untilReady(AbortSignal.timeout(100_000));
  };
  await startPostgres();

  const dns = await startDnsServer();
  const proxyPort = await freePorts(1 + 2 * APPS.length);
  const proxy = await startCommitProxy([FIRST, SECOND], proxyPort, Number(new URL(postgres.url).port));
  const portOf = (app: App) => proxyPort + 1 + 2 * APPS.indexOf(app);
  const monitor = (app: App, host: string, path: string) => fetch(`http://${host}:${portOf(app) + 1}${path}`);
  const replicas = new Map<string, Watched>();

  const untilReplicaIsReady = (app: App, host: string) =>
    untilReady(replicas.get(`${app} ${host}`)!, async () => {
      const reply = await monitor(app, host, '/readyz').catch(() => undefined);
      return ((await reply?.json()) as any)?.ready ?? false;
    });

  const variablesOf = (app: App, host: string): Variables => ({
    ...Object.fromEntries(
      SERVICES.map((name) => [addressVariableOf(name), `dns://${dns.address}/${name}.test:${portOf(name)}`]),
    ),
    GRPC_NODE_USE_ALTERNATIVE_RESOLVER: 'true',
    DATABASE_URL: PROXIED.includes(app)
      ? postgres.url.replace(/@[^/]+/, `@${host}:${proxyPort}`)
      : postgres.url,
    RECON_ADMIN_KEY: ADMIN_KEY,
    RECON_HOST: host,
    RECON_GRPC_HOST: host,
    RECON_METRICS_HOST: host,
    RECON_PORT: `${portOf(app)}`,
    RECON_GRPC_PORT: `${portOf(app)}`,
    RECON_METRICS_PORT: `${portOf(app) + 1}`,
    RECON_GRPC_CONNECTION_AGE_MS: '3000',
    RECON_DRAIN_DELAY_MS: app === 'gateway' ? '2000' : '0',
    RECON_MAX_REQUESTS: `${MAX_REQUESTS}`,
    RECON_MAX_TRANSFERS: `${MAX_TRANSFERS}`,
  });

  return {
    proxy,
    startPostgres,
    untilReady: untilReplicaIsReady,
    query: (sql: string, values?: unknown[]) => query(postgres.url, sql, values),
    replica: (app: App, host: string) => replicas.get(`${app} ${host}`)!,
    gateway: (host: string) => ({ url: `http://${host}:${portOf('gateway')}`, adminKey: ADMIN_KEY }),

    /** Starts a replica, and publishes its address once it is ready. */
    async start(app: App, host: string, variables: Variables = {}) {
      const replica = startApp(app, { ...variablesOf(app, host), ...variables });
      replicas.set(`${app} ${host}`, replica);
      await untilReplicaIsReady(app, host);
      const records = (dns.zone[`${app}.test`] ??= []) as string[];
      if (!records.includes(`A ${host}`)) records.push(`A ${host}`);
    },

    /** The sum of a replica's samples that begin with some text. */
    async metric(app: App, host: string, start: string) {
      const lines = (await (await monitor(app, host, '/metrics')).text()).split('\n');
      const samples = lines.filter((line) => line.startsWith(`recon_${start}`));
      return samples.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
    },

    async killPostgres() {
      const pid = parseInt(readFileSync(`${folder}/postgres/data/postmaster.pid`, 'utf8'));
      process.kill(pid, 'SIGKILL');
      await postgresEnded;
      // Its backends outlive it.
      await postgres.stop();
    },

    async stop() {
      await Promise.all([...replicas.values()].map((replica) => replica.stop('SIGKILL')));
      proxy.stop();
      dns.stop();
      await postgres.stop();
      rmSync(folder, { recursive: true });
    },
  };
}

export type Deployment = Awaited<ReturnType<typeof createDeployment>>;
