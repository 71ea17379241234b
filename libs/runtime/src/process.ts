import { setTimeout as sleep } from 'node:timers/promises';
import { tuneHeap } from './heap.js';
import { configureLog, log } from './log.js';
import { serveMetrics } from './metrics-server.js';
import { integerSetting, StartupError } from './settings.js';
import { configureTracing, tracer } from './tracing.js';

export interface Running {
  /** What it lacks in order to answer; nothing when it is ready. */
  waitingFor(): string[] | Promise<string[]>;
  /** Finishes the work in hand and takes no more. */
  close(): Promise<void>;
}

/** The exit code of a process whose settings or ports are wrong, so that starting it again would not help. */
export const EXIT_MISCONFIGURED = 78;

/** The life of a server process: starts it, and drains it on a signal or when its supervisor is gone. */
export async function runProcess(name: string, start: () => Promise<Running>): Promise<void> {
  let running: Running | undefined;
  let stopping = false;
  let drainMs = 0;
  let delayMs = 0;

  const stop = (): void => {
    if (stopping) return;
    stopping = true;
    setTimeout(() => process.exit(0), delayMs + drainMs);
    // A load balancer goes on sending requests until it has seen that this process is not ready.
    void sleep(delayMs)
      .then(() => running?.close())
      .finally(() => tracer?.close())
      .finally(() => process.exit(0));
  };
  process.on('SIGTERM', stop).on('SIGINT', stop);
  // The channel to `recon up` closes even when that is killed outright. Its pipes close with it.
  process.on('disconnect', () => process.exit(0));
  if (process.send && !process.connected) process.exit(0);

  try {
    tuneHeap();
    configureLog(name);
    drainMs = integerSetting('RECON_DRAIN_TIMEOUT_MS', 25_000);
    delayMs = integerSetting('RECON_DRAIN_DELAY_MS', 0, 0);
    await configureTracing(name);
    // Probes are answered from the first, so that a long migration is not taken for a dead process.
    await serveMetrics(async () => (stopping ? ['shutdown'] : (running?.waitingFor() ?? ['start-up'])));
    running = await start();
  } catch (error) {
    if (error instanceof StartupError) log.error(error.message);
    else log.error({ err: error }, 'could not start');
    process.exit(error instanceof StartupError ? EXIT_MISCONFIGURED : 1);
  }
}
