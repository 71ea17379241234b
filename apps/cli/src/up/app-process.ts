import { type ChildProcess, fork } from 'node:child_process';
import { createInterface } from 'node:readline';
import { EXIT_MISCONFIGURED, START_UP_TUNING } from '#runtime';
import { builtModule } from '../checkout.js';
import { note } from '../terminal/messages.js';
import { type Ending, endingOf, type Supervised } from './supervised.js';

const DRAIN_MS = 5000;
/** How long an error is held back, in case it is the process's last word. */
const LAST_WORD_MS = 1000;

interface LogEntry {
  readonly level?: string;
  readonly msg?: string;
  readonly [detail: string]: unknown;
}

/** A service or the gateway, in a process that exits when its channel to this one closes. */
export class AppProcess implements Supervised {
  private readonly environment: NodeJS.ProcessEnv;
  private child: ChildProcess | undefined;
  private ended: Promise<Ending> | undefined;
  private heldError: LogEntry | undefined;

  constructor(
    readonly name: string,
    variables: Record<string, string>,
  ) {
    this.environment = { ...START_UP_TUNING.variables, ...process.env, ...variables };
    this.environment.RECON_LOG_LEVEL ||= 'warn';
    this.environment.RECON_DRAIN_TIMEOUT_MS ||= String(DRAIN_MS);
  }

  async run(): Promise<Ending> {
    this.child = fork(builtModule(this.name), {
      env: this.environment,
      execArgv: [START_UP_TUNING.nodeFlag],
      stdio: ['ignore', 2, 'pipe', 'ipc'],
    });
    createInterface(this.child.stderr!).on('line', (line) => this.relay(entryOf(line)));
    const ending = await (this.ended = endingOf(this.child));
    if (ending.code === EXIT_MISCONFIGURED) {
      const reason = this.heldError?.msg ?? 'its settings are wrong';
      this.heldError = undefined;
      throw new Error(`${this.name} cannot start: ${reason}`);
    }
    this.releaseError();
    return ending;
  }

  async stop(): Promise<void> {
    const timeoutMs = (Number(this.environment.RECON_DRAIN_TIMEOUT_MS) || DRAIN_MS) + 2000;
    const timer = setTimeout(() => this.child?.kill('SIGKILL'), timeoutMs);
    this.child?.kill('SIGTERM');
    await this.ended;
    clearTimeout(timer);
  }

  private relay(entry: LogEntry): void {
    this.releaseError();
    if (entry.level !== 'error') return this.show(entry);
    this.heldError = entry;
    setTimeout(() => this.heldError === entry && this.releaseError(), LAST_WORD_MS).unref();
  }

  private releaseError(): void {
    if (this.heldError) this.show(this.heldError);
    this.heldError = undefined;
  }

  private show({ level, msg = '', time: _time, service: _service, ...details }: LogEntry): void {
    const rest = Object.keys(details).length > 0 ? ` ${JSON.stringify(details)}` : '';
    note(`${this.name}${level ? ` ${level}` : ''}: ${msg}${rest}`);
  }
}

/** Node's own complaints, such as an uncaught error, are plain text. */
function entryOf(line: string): LogEntry {
  try {
    return line.startsWith('{') ? (JSON.parse(line) as LogEntry) : { msg: line };
  } catch {
    return { msg: line };
  }
}
