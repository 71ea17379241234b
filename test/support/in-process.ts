// Services and gateways that run from source inside the test's own process, on real PostgreSQL, gRPC and HTTP.
import { readFileSync, rmSync, statSync } from 'node:fs';
import pLimit from 'p-limit';
import { Connection, openService } from '#rpc';
import { addressVariableOf, log, type Running, type ServiceName, SERVICES } from '#runtime';
import { Database } from '#storage';
import { filesAt } from '../../apps/cli/src/import/files.js';
import { apiOf } from './api.js';
import { RECON_FROM_SOURCE, recon, type Run, temporaryFolder } from './cli.js';
import { createDatabase } from './database.js';
import { ADMIN_KEY, ROOT, type Variables } from './environment.js';
import { logged } from './log.js';
import { freePorts } from './ports.js';
import { addressesOf, type Addressed, hasReached } from './topology.js';
import { eventually } from './waiting.js';

const oneAtATime = pLimit(1);

/** An app reads its settings as it starts, so each can have its own although they share an environment. */
function startWith(variables: Variables, start: () => Promise<Running>) {
  return oneAtATime(async () => {
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    if (variables.RECON_LOG_LEVEL) log.level = variables.RECON_LOG_LEVEL;
    const running = await start().finally(() => vi.unstubAllEnvs());
    let stopped: Promise<void> | undefined;
    return { output: logged, stop: () => (stopped ??= running.close()) };
  });
}

/** One gRPC service, with a connection to it. */
export async function startService(name: ServiceName, variables: Variables = {}) {
  const port = variables.RECON_GRPC_PORT ?? String(await freePorts());
  const [module] = Object.values<any>(await import(`${ROOT}apps/${name}/src/${name}.module.ts`));
  const service = await startWith({ ...variables, RECON_GRPC_PORT: port }, () =>
    openService(name, module, Database),
  );
  const address = `127.0.0.1:${port}`;
  const connection = new Connection(name, address);
  return {
    ...service,
    port,
    address,
    connection,
    stop: () => service.stop().finally(() => connection.close()),
  };
}

/** A gateway in front of some services. Those not given are down. */
export async function startGateway(services: Addressed, variables: Variables = {}) {
  const port = variables.RECON_PORT ?? String(await freePorts());
  const { createGateway, listen } = await import('../../apps/gateway/src/http/server.js');
  const gateway = await startWith({ ...addressesOf(services), ...variables, RECON_PORT: port }, async () =>
    listen(await createGateway()),
  );
  const url = `http://127.0.0.1:${port}`;
  await eventually(async () => expect(await hasReached(url, services)).toBe(true));
  return { ...gateway, url, adminKey: ADMIN_KEY };
}

/** Every service and a gateway, on a fresh database unless `variables` names one. */
export async function startStack({ sample = false, variables = {} as Variables } = {}) {
  const database = variables.DATABASE_URL ? undefined : await createDatabase();
  const first = await freePorts(SERVICES.length);
  const portOf = (service: ServiceName) => String(first + SERVICES.indexOf(service));
  const grpcAddress = (service: ServiceName) => `127.0.0.1:${portOf(service)}`;
  const shared = {
    ...Object.fromEntries(SERVICES.map((service) => [addressVariableOf(service), grpcAddress(service)])),
    DATABASE_URL: database?.url,
    RECON_ADMIN_KEY: ADMIN_KEY,
    ...variables,
  };
  const services = {} as Record<ServiceName, TestService>;
  for (const name of SERVICES)
    services[name] = await startService(name, { ...shared, RECON_GRPC_PORT: portOf(name) });
  const gateway = await startGateway(services, shared);
  const { url } = gateway;
  const adminKey = shared.RECON_ADMIN_KEY;
  const folder = temporaryFolder();
  if (sample) await loadSample(apiOf({ url, adminKey }));

  return {
    url,
    adminKey,
    grpcAddress,
    output: logged,
    database: database!,
    /** For a test's own files. */
    folder,
    /** Runs the command line from source, as this stack's admin. */
    recon: (words: string[], run: Run = {}) =>
      recon(words, {
        command: RECON_FROM_SOURCE,
        ...run,
        variables: { RECON_URL: url, RECON_API_KEY: adminKey, ...run.variables },
      }),
    async stop() {
      await gateway.stop();
      for (const service of Object.values(services).toReversed()) await service.stop();
      await database?.drop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

async function loadSample(api: ReturnType<typeof apiOf>) {
  for (const file of filesAt(`${ROOT}examples`))
    await api.load(
      readFileSync(file),
      `default_source=sample&modified_at=${Math.floor(statSync(file).mtimeMs / 1000)}`,
    );
}

export type TestService = Awaited<ReturnType<typeof startService>>;
export type TestGateway = Awaited<ReturnType<typeof startGateway>>;
export type TestStack = Awaited<ReturnType<typeof startStack>>;
