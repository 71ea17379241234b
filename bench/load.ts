import { writeFileSync } from 'node:fs';
import { CpuMeter } from './cpu-meter.js';
import { outputOf } from './processes.js';
import type { Recon } from './recon.js';
import { median, type Report } from './report.js';

/** Requests of one kind. In the path and the body, `%s` stands for a query. */
export interface Requests {
  readonly url: string;
  readonly method: 'GET' | 'POST';
  readonly path: string;
  readonly body?: string;
  readonly headers: Readonly<Record<string, string>>;
}

export interface Load {
  /** Requests a second. */
  readonly rate: number;
  /** In milliseconds. */
  readonly p50: number;
  readonly p99: number;
}

/** Some requests, with a file of the queries to draw from at random. */
export type Workload = readonly [requests: Requests, queries: string];

// Long enough for V8 to have optimised every process on the path.
const WARM_UP_SECONDS = 12;
let seed = 0;

/** Puts wrk's load on a server. Any reply but a 2xx is an error. */
export async function measureLoad(workload: Workload, connections: number, report: Report): Promise<Load> {
  await runWrk(...workload, connections, WARM_UP_SECONDS);
  return medianOf(await report.repeat(() => runWrk(...workload, connections, report.seconds)));
}

/** As `measureLoad`, on Recon and balboa in turn. `cpu` says what one of Recon's requests costs. */
export async function compareLoads(
  ours: Workload,
  theirs: Workload,
  connections: number,
  recon: Recon,
  report: Report,
): Promise<{ ours: Load; theirs: Load; cpu: string }> {
  for (const workload of [theirs, ours]) await runWrk(...workload, connections, WARM_UP_SECONDS);
  const meter = new CpuMeter(recon);
  const runs: Load[] = [];
  const [, theirRuns] = await report.inTurn(
    () => meter.time(async () => runs.push(await runWrk(...ours, connections, report.seconds))),
    () => runWrk(...theirs, connections, report.seconds),
  );
  const requests = runs.reduce((sum, { rate }) => sum + rate * report.seconds, 0);
  return { ours: medianOf(runs), theirs: medianOf(theirRuns), cpu: meter.describe(requests) };
}

function medianOf(runs: readonly Load[]): Load {
  const of = (key: keyof Load): number => median(runs.map((run) => run[key]));
  return { rate: of('rate'), p50: of('p50'), p99: of('p99') };
}

async function runWrk(
  { url, method, path, body, headers }: Requests,
  queries: string,
  connections: number,
  seconds: number,
): Promise<Load> {
  const filled = (template: string): string => `string.format([==[${template}]==], query)`;
  const script = `
    local queries = {}
    for line in io.lines([[${queries}]]) do queries[#queries + 1] = line end
    math.randomseed(${++seed})
    function request()
      local query = queries[math.random(#queries)]
      return wrk.format("${method}", ${filled(path)}, nil, ${body === undefined ? 'nil' : filled(body)})
    end
    function done(summary, latency)
      local e = summary.errors
      print(string.format('RESULT %f %f %f %d', summary.requests / summary.duration * 1e6,
        latency:percentile(50) / 1000, latency:percentile(99) / 1000, e.status + e.connect + e.read + e.write + e.timeout))
    end`;
  writeFileSync(`${queries}.lua`, script);
  const flags = Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`]);
  const output = await outputOf('wrk', [
    '-t1',
    `-c${connections}`,
    `-d${seconds}s`,
    '--timeout',
    '10s',
    '-s',
    `${queries}.lua`,
    ...flags,
    url,
  ]);
  const [rate = NaN, p50 = NaN, p99 = NaN, errors] = /RESULT (.*)/.exec(output)![1]!.split(' ').map(Number);
  if (errors !== 0) throw new Error(`${errors} requests to ${url}${path} failed`);
  return { rate, p50, p99 };
}
