import { spawn } from 'node:child_process';
import { Connection } from '#rpc';
import { withTimeout } from '#runtime';
import { freePorts } from '#test/ports';
import { environment, type Variables } from '#test/environment';
import { untilReady, watch, type Watched } from '#test/processes';
import type { Image } from './image.js';
import { createPlanDatabase } from './plan-database.js';
import type { Container, Plan, Probe, Server } from './plan.js';

const LISTENERS = ['RECON_', 'RECON_GRPC_', 'RECON_METRICS_'];

/** Runs a plan's containers as processes in the image's folder, with hosts and ports mapped to loopback. */
export async function onLoopback({ database: described, migrations, servers }: Plan, image: Image) {
  const database = await createPlanDatabase(described);
  const firstPort = await freePorts(servers.length * LISTENERS.length);
  const running: Watched[] = [];

  function portOf(server: Server, port: number | string) {
    const listener = LISTENERS.findIndex((prefix) => server.variables[`${prefix}PORT`] === `${port}`);
    if (server.variables[`${LISTENERS[listener]}HOST`] !== '0.0.0.0')
      throw new Error(`${server.host} does not listen to others on port ${port}`);
    return firstPort + servers.indexOf(server) * LISTENERS.length + listener;
  }

  function addressOf(host: string, port: string) {
    const server = servers.find((each) => each.host === host && each.ports.includes(Number(port)));
    if (!server) throw new Error(`nothing is at ${host}:${port}`);
    return `127.0.0.1:${portOf(server, port)}`;
  }

  function run([program, ...args]: string[], variables: Variables = {}) {
    const env = environment({ ...image.variables, NODE_COMPILE_CACHE: undefined, ...variables });
    const child = watch(
      spawn(program === 'node' ? process.execPath : program!, args, { cwd: image.folder, env }),
    );
    running.push(child);
    return child;
  }

  function launch({ args, variables }: Container, listeners: Variables = {}) {
    const mapped = Object.entries(variables).map(([name, value]) => [
      name,
      value.replace(/(?<=^dns:\/\/\/)(.+):(\d+)$/, (_, host, port) => addressOf(host, port)),
    ]);
    return run([...image.entrypoint, ...args], {
      ...Object.fromEntries(mapped),
      ...database.variablesFor(variables),
      ...listeners,
    });
  }

  const listenersOf = (server: Server) =>
    Object.fromEntries(
      LISTENERS.flatMap((prefix) => [
        [`${prefix}HOST`, '127.0.0.1'],
        [`${prefix}PORT`, `${portOf(server, server.variables[`${prefix}PORT`]!)}`],
      ]),
    );

  async function passes(server: Server, probe: Probe) {
    if ('command' in probe) {
      const command = probe.command.map((word) =>
        word.replace(/(?<=127\.0\.0\.1:)\d+/, (port) => `${portOf(server, port)}`),
      );
      return (await run(command).exited) === 0;
    }
    if ('httpGet' in probe) return isOk(portOf(server, probe.httpGet.port), probe.httpGet.path);
    const connection = new Connection(server.host, `127.0.0.1:${portOf(server, probe.grpc.port)}`);
    return withTimeout(3000, (context) => connection.isServing(context)).finally(() => connection.close());
  }

  const gateway = servers.find(({ args }) => args.includes('gateway'))!;
  return {
    database,
    url: `http://${addressOf(gateway.host, `${gateway.ports[0]}`)}`,
    passes,
    async migrate() {
      for (const job of migrations.map((migration) => launch(migration)))
        if ((await job.exited) !== 0) throw new Error(`a migration failed:\n${job.output()}`);
    },
    serve: () =>
      Promise.all(
        servers.map((server) =>
          untilReady(launch(server, listenersOf(server)), () =>
            isOk(portOf(server, server.variables.RECON_METRICS_PORT!), '/readyz'),
          ),
        ),
      ),
    async stop() {
      await Promise.all(running.map((child) => child.stop('SIGKILL')));
      await database.drop();
    },
  };
}

const isOk = (port: number, path: string) =>
  fetch(`http://127.0.0.1:${port}${path}`).then(
    (reply) => reply.ok,
    () => false,
  );
