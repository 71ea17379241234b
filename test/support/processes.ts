import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { Connection } from '#rpc';
import { withTimeout } from '#runtime';
import { ADMIN_KEY, environment, ROOT, type Variables } from './environment.js';
import { freePorts } from './ports.js';
import { addressesOf, type Addressed, hasReached } from './topology.js';
import { eventually } from './waiting.js';

/** A child process with all that it has printed. */
export function watch(child: ChildProcess) {
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (data) => (output += data));
  const exited = once(child, 'exit').then(([code]) => code as number | null);
  return {
    pid: child.pid!,
    exited,
    output: () => output,
    hasExited: () => child.exitCode !== null || child.signalCode !== null,
    signal: (signal: NodeJS.Signals) => child.kill(signal),
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill('SIGCONT');
      child.kill(signal);
      return exited;
    },
  };
}

export type Watched = ReturnType<typeof watch>;

/** Waits until a process passes a check, and shows its output if it dies first. */
export async function untilReady(process: Watched, isReady: () => Promise<boolean>) {
  await eventually(async () => {
    if (!process.hasExited() && !(await isReady())) throw new Error(`not ready:\n${process.output()}`);
  }, 100_000);
  if (process.hasExited()) throw new Error(`exited before it was ready:\n${process.output()}`);
}

export function startApp(app: string, variables: Variables) {
  return watch(
    fork(`${ROOT}dist/apps/${app}/src/main.js`, { env: environment(variables), execArgv: [], silent: true }),
  );
}

/** One built gRPC service in a process of its own, with a connection to it. */
export async function startService(name: string, variables: Variables = {}) {
  const port = variables.RECON_GRPC_PORT ?? String(await freePorts());
  const address = `127.0.0.1:${port}`;
  const process = startApp(name, { ...variables, RECON_GRPC_PORT: port });
  const connection = new Connection(name, address);
  await untilReady(process, () => withTimeout(1000, (context) => connection.isServing(context)));
  return {
    ...process,
    port,
    address,
    connection,
    async stop(signal?: NodeJS.Signals) {
      const code = await process.stop(signal);
      connection.close();
      return code;
    },
  };
}

/** A built gateway in a process of its own, in front of some services. Those not given are down. */
export async function startGateway(services: Addressed, variables: Variables = {}) {
  const port = variables.RECON_PORT ?? String(await freePorts());
  const process = startApp('gateway', { ...addressesOf(services), RECON_PORT: port, ...variables });
  const url = `http://127.0.0.1:${port}`;
  await untilReady(process, () => hasReached(url, services));
  return { ...process, url, adminKey: ADMIN_KEY };
}

export type TestGateway = Awaited<ReturnType<typeof startGateway>>;
export type TestService = Awaited<ReturnType<typeof startService>>;
