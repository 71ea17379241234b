import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  addressVariableOf,
  defaultPortOf,
  hostAndPort,
  metricsListener,
  SERVICES,
  textSetting,
} from '#runtime';
import { checkoutPath } from '../checkout.js';
import { Gateway } from '../client/gateway.js';
import { filesAt } from '../import/files.js';
import { upload } from '../import/upload.js';
import { DataFolder, type LocalOptions } from '../local/data-folder.js';
import { invocation } from '../local/invocation.js';
import { EmbeddedPostgres } from '../postgres/embedded-postgres.js';
import { print, reasonOf } from '../terminal/messages.js';
import { AppProcess } from './app-process.js';
import { checkPorts, type Listener, reachableHost } from './ports.js';
import { Supervisor } from './supervisor.js';

export interface UpOptions extends LocalOptions {
  readonly host: string;
  readonly port: number;
  readonly grpcPort: number;
  readonly sample?: boolean;
}

export async function up(options: UpOptions): Promise<void> {
  const folder = new DataFolder(options);
  folder.claim();
  const supervisor = new Supervisor();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => supervisor.end());
  try {
    await start(supervisor, folder, options);
    if (!supervisor.signal.aborted) await once(supervisor.signal, 'abort');
  } catch (error) {
    supervisor.end(error);
  }
  folder.withdraw();
  await supervisor.stopAll();
  folder.release();
  if (supervisor.failure) throw new Error(reasonOf(supervisor.failure));
}

async function start(supervisor: Supervisor, folder: DataFolder, options: UpOptions): Promise<void> {
  const { host, port, grpcPort } = options;
  const grpcHost = textSetting('RECON_GRPC_HOST', '127.0.0.1');
  const services = SERVICES.map((name) => ({ name, host: grpcHost, port: defaultPortOf(name, grpcPort) }));
  const metrics = metricsListeners();
  await checkPorts([
    { host, port, flag: '--port' },
    ...services.map((at) => ({ ...at, flag: '--grpc-port' })),
    ...metrics.values(),
  ]);

  const adminKey = textSetting('RECON_ADMIN_KEY') || folder.adminKey();
  const shared: Record<string, string> = {
    RECON_ADMIN_KEY: adminKey,
    ...(textSetting('DATABASE_URL') ? {} : await startPostgres(supervisor, folder)),
  };
  for (const at of services)
    shared[addressVariableOf(at.name)] = hostAndPort(reachableHost(at.host), at.port);
  const app = (name: string, own: Record<string, string>): AppProcess =>
    new AppProcess(name, { ...shared, ...own, RECON_METRICS_PORT: `${metrics.get(name)?.port ?? ''}` });
  supervisor.start(services.map((at) => app(at.name, { RECON_GRPC_PORT: `${at.port}` })));
  supervisor.start([app('gateway', { RECON_HOST: host, RECON_PORT: `${port}` })]);

  const url = `http://${hostAndPort(reachableHost(host), port)}`;
  folder.publish({ url, adminKey, databaseUrl: shared.DATABASE_URL });
  const gateway = new Gateway({ url, key: adminKey, signal: supervisor.signal });
  while (!(await gateway.isReady())) await sleep(100, undefined, { signal: supervisor.signal });
  supervisor.hasBeenReady = true;
  if (options.sample) await loadSample(gateway);
  await print(welcome(url, folder, options));
}

/** The gateway takes RECON_METRICS_PORT, if that is set, and the services the ports after it. */
function metricsListeners(): Map<string, Listener> {
  const first = metricsListener();
  if (!first) return new Map();
  return new Map(
    ['gateway', ...SERVICES].map((name, index) => [
      name,
      { host: first.host, port: first.port + index, flag: 'RECON_METRICS_PORT' },
    ]),
  );
}

/** Gives the settings that lead the services to it. */
async function startPostgres(supervisor: Supervisor, folder: DataFolder): Promise<Record<string, string>> {
  const postgres = await EmbeddedPostgres.inFolder(folder.path);
  supervisor.start([postgres]);
  await postgres.untilReady(supervisor.signal);
  return {
    DATABASE_URL: postgres.url,
    RECON_DATABASE_PREPARE: textSetting('RECON_DATABASE_PREPARE', 'true'),
  };
}

async function loadSample(gateway: Gateway): Promise<void> {
  for (const file of filesAt(checkoutPath('examples'))) {
    await upload(gateway, file, { defaultSource: 'sample' }).catch((error: unknown) => {
      throw new Error(`cannot load the sample ${file}: ${reasonOf(error)}`);
    });
  }
}

function welcome(url: string, folder: DataFolder, options: UpOptions): string {
  const suggestions = options.sample
    ? [invocation(['subdomains', 'example.com'], options), `curl -X POST ${url}/v1/subdomains/example.com`]
    : [invocation(['status'], options)];
  return [
    `Recon is ready at ${url}`,
    `Console:     ${url}/`,
    `API docs:    ${url}/docs`,
    `Data folder: ${folder.path}`,
    `Admin key:   ${textSetting('RECON_ADMIN_KEY') ? 'RECON_ADMIN_KEY' : folder.adminKeyFile}`,
    '',
    'Ctrl-C stops it. In another terminal, try:',
    ...suggestions.map((command) => `  ${command}`),
    '',
  ].join('\n');
}
