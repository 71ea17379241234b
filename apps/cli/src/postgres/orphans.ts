import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const SERVER = /^(?:\/.*\/)?postgres[: ]/;
/** Shutdowns from the gentlest to the hardest, with how long each is given. None loses a commit. */
const SHUTDOWNS = [
  ['SIGINT', 30_000],
  ['SIGQUIT', 5000],
  ['SIGKILL', 5000],
] as const;

/** Every PostgreSQL process on this machine, by id, with its title. */
export function serverProcesses(): Map<number, string> {
  return new Map(processTitles().filter(([, title]) => SERVER.test(title)));
}

/** Ends a cluster's processes. They are known by the name in their titles, since ids get reused. */
export async function stopProcessesOf(clusterName: string): Promise<void> {
  const named = new RegExp(`^postgres: ${clusterName}:|cluster_name=${clusterName}\\b`);
  const remaining = (): [number, string][] => [...serverProcesses()].filter(([, title]) => named.test(title));
  for (const [signal, timeoutMs] of SHUTDOWNS) {
    const processes = remaining();
    const postmaster = processes.find(([, title]) => !title.startsWith('postgres:'));
    // Only a postmaster takes SIGINT as a shutdown.
    if (signal === 'SIGINT' && !postmaster) continue;
    for (const [pid] of signal === 'SIGINT' ? [postmaster!] : processes) send(pid, signal);
    const giveUpAt = Date.now() + timeoutMs;
    while (Date.now() < giveUpAt) {
      if (remaining().length === 0) return;
      await sleep(25);
    }
  }
  throw new Error(`PostgreSQL will not stop (process ${remaining()[0]?.[0]})`);
}

/** Leaves a shell to stop the server if this process is killed outright, which closes the shell's input. */
export function stopWithThisProcess(server: ChildProcess): void {
  if (process.platform === 'win32' || server.pid === undefined) return;
  const watcher = spawn('/bin/sh', ['-c', `read _; kill -INT ${server.pid}`], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // Without a shell, the next start stops the orphan.
  watcher.on('error', () => {});
  server.once('exit', () => watcher.kill('SIGKILL'));
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}

function processTitles(): [number, string][] {
  if (process.platform === 'win32') return [];
  if (process.platform === 'linux') {
    return readdirSync('/proc').flatMap((entry) => (/^\d+$/.test(entry) ? [[+entry, titleOf(entry)]] : []));
  }
  const listing = execFileSync('ps', ['-axww', '-o', 'pid=,command='], { encoding: 'utf8' });
  return [...listing.matchAll(/^ *(\d+) +(.*)$/gm)].map(([, pid, title = '']) => [Number(pid), title]);
}

function titleOf(pid: string): string {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ');
  } catch {
    return '';
  }
}
