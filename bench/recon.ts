import { type ChildProcess, spawn } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import type { Requests } from './load.js';
import { outputOf, stop, until } from './processes.js';

const LAUNCHER = fileURLToPath(new URL('../../bin/recon.js', import.meta.url));
const URL_OF_GATEWAY = 'http://127.0.0.1:8080';
const TICKS_A_SECOND = 100;
const QUOTA = String(2 ** 31 - 1);

/** The default `recon up`, asked through its gateway with a metered key. */
export class Recon {
  private supervisor: ChildProcess | undefined;
  private headers: Record<string, string> = {};

  constructor(private readonly folder: string) {}

  async startEmpty(): Promise<void> {
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
    await this.start();
  }

  async start(): Promise<void> {
    this.supervisor = spawn(process.execPath, [LAUNCHER, 'up', '--data-dir', this.folder], {
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    await until('Recon is ready', async () => (await fetch(`${URL_OF_GATEWAY}/readyz`)).ok);
    const key = await this.command(
      'keys',
      'create',
      '--name',
      'bench',
      '--per-minute',
      QUOTA,
      '--per-day',
      QUOTA,
    );
    this.headers = { authorization: `Bearer ${key.trim()}` };
  }

  command(...words: string[]): Promise<string> {
    return outputOf(process.execPath, [LAUNCHER, ...words, '--data-dir', this.folder]);
  }

  get lookups(): Requests {
    return { url: URL_OF_GATEWAY, method: 'GET', path: '/pdns/query/%s', headers: this.headers };
  }

  get searches(): Requests {
    return { url: URL_OF_GATEWAY, method: 'POST', path: '/v1/subdomains/%s', headers: this.headers };
  }

  async ask(
    { url, method, path, headers }: Requests,
    query: string,
    accept = 'application/json',
  ): Promise<Response> {
    const reply = await fetch(url + path.replace('%s', query), {
      method,
      headers: { ...headers, accept, 'accept-encoding': 'identity' },
    });
    if (!reply.ok) throw new Error(`${path} answered ${reply.status}: ${await reply.text()}`);
    return reply;
  }

  /** A connection of our own to the stack's database, whose address only its services are told. */
  async connect(): Promise<pg.Client> {
    const variables = this.processes().flatMap((pid) => readProc(pid, 'environ').split('\0'));
    const client = new pg.Client(
      variables.find((variable) => variable.startsWith('DATABASE_URL='))?.replace(/^\w+=/, ''),
    );
    await client.connect();
    return client;
  }

  /** In millions of bytes, with shared pages counted once. */
  memory(): { services: number; whole: number } {
    const sizes = this.processes().map((pid) => ({
      isNode: readProc(pid, 'cmdline').startsWith(process.execPath),
      megabytes: (Number(/^Pss:\s+(\d+)/m.exec(readProc(pid, 'smaps_rollup'))?.[1] ?? 0) * 1024) / 1e6,
    }));
    const sum = (some: typeof sizes): number => some.reduce((total, { megabytes }) => total + megabytes, 0);
    return { services: sum(sizes.filter(({ isNode }) => isNode)), whole: sum(sizes) };
  }

  /** The processor time so far of each service, and of PostgreSQL with its children that have ended. */
  cpuSeconds(): Map<string, number> {
    const seconds = new Map<string, number>();
    for (const pid of this.processes()) {
      const part = /apps\/(\w+)\/|(postgres)/.exec(readProc(pid, 'cmdline'))?.findLast(Boolean);
      const ticks = readProc(pid, 'stat').replace(/.*\) /s, '').split(' ').slice(11, 15);
      if (part)
        seconds.set(
          part,
          ticks.reduce((sum, some) => sum + Number(some) / TICKS_A_SECOND, seconds.get(part) ?? 0),
        );
    }
    return seconds;
  }

  /** A service's highest resident memory since this was last asked, in millions of bytes. */
  takePeak(service: string): number {
    const pid = this.processes().find((one) => readProc(one, 'cmdline').includes(`apps/${service}/`))!;
    const kilobytes = Number(/^VmHWM:\s+(\d+)/m.exec(readProc(pid, 'status'))?.[1]);
    writeFileSync(join('/proc', pid, 'clear_refs'), '5');
    return (kilobytes * 1024) / 1e6;
  }

  stop(): Promise<void> {
    return stop(this.supervisor);
  }

  private processes(): string[] {
    const all = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
    const children = Map.groupBy(all, (pid) => /^PPid:\s+(\d+)/m.exec(readProc(pid, 'status'))?.[1]);
    const tree = new Set([String(this.supervisor?.pid)]);
    for (const pid of tree) for (const child of children.get(pid) ?? []) tree.add(child);
    return [...tree];
  }
}

/** Empty for a process that has just ended. */
function readProc(pid: string, file: string): string {
  try {
    return readFileSync(join('/proc', pid, file), 'utf8');
  } catch {
    return '';
  }
}
