import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { note, reasonOf } from '../terminal/messages.js';
import { isLocked, type Lock, takeLock } from './folder-lock.js';

const SHUTDOWN_MS = 15_000;

export interface LocalOptions {
  readonly dataDir?: string;
}

export interface LocalStack {
  readonly url: string;
  readonly adminKey: string;
  /** The embedded database, where the stack runs one. */
  readonly databaseUrl?: string | undefined;
}

/** Where a local stack keeps its state, and where the other commands find that stack. */
export class DataFolder {
  readonly path: string;
  readonly adminKeyFile: string;
  private readonly lockFile: string;
  private readonly stackFile: string;
  private lock: Lock | undefined;

  constructor({ dataDir }: LocalOptions) {
    const dataHome = process.env.XDG_DATA_HOME;
    this.path = resolve(dataDir || join(dataHome || join(homedir(), '.local', 'share'), 'recon'));
    this.adminKeyFile = join(this.path, 'admin-key');
    this.lockFile = join(this.path, 'stack.lock');
    this.stackFile = join(this.path, 'stack.json');
  }

  /** Makes this process the folder's only stack. */
  claim(): void {
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      writeFileSync(this.lockFile, '', { flag: 'a', mode: 0o600 });
      this.lock = takeLock(this.lockFile) ?? this.lockOnceFree();
    } catch (error) {
      throw new Error(`cannot keep data in ${this.path} (${reasonOf(error)}); choose another --data-dir`);
    }
    if (!this.lock) {
      throw new Error(`a stack is already running on ${this.path}; stop it, or choose another --data-dir`);
    }
    rmSync(this.stackFile, { force: true });
  }

  /** Removes the published address. Other commands stop using this stack, and a new stack waits for its lock. */
  withdraw(): void {
    rmSync(this.stackFile, { force: true });
  }

  release(): void {
    this.lock?.close();
  }

  /** The stored admin key, which is made on first use. */
  adminKey(): string {
    if (!existsSync(this.adminKeyFile)) writeSecret(this.adminKeyFile, randomBytes(24).toString('hex'));
    return readFileSync(this.adminKeyFile, 'utf8').trim();
  }

  publish(stack: LocalStack): void {
    writeSecret(this.stackFile, JSON.stringify(stack));
  }

  /** A killed stack leaves its address behind, and whatever listens there now must not be sent its key. */
  runningStack(): LocalStack | undefined {
    if (!existsSync(this.stackFile) || !isLocked(this.lockFile)) return undefined;
    return JSON.parse(readFileSync(this.stackFile, 'utf8')) as LocalStack;
  }

  /** A holder with no published address is stopping, or else is starting and will soon publish one. */
  private lockOnceFree(): Lock | undefined {
    const deadline = performance.now() + SHUTDOWN_MS;
    if (!existsSync(this.stackFile)) note(`Waiting for the last stack on ${this.path} to stop`);
    let lock: Lock | undefined;
    while (!lock && !existsSync(this.stackFile) && performance.now() < deadline)
      lock = takeLock(this.lockFile);
    return lock;
  }
}

function writeSecret(path: string, text: string): void {
  const draft = `${path}.new`;
  rmSync(draft, { force: true });
  writeFileSync(draft, `${text}\n`, { mode: 0o600, flag: 'wx', flush: true });
  renameSync(draft, path);
}
