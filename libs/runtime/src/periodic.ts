import { Failure, messageOf } from './failure.js';
import { log } from './log.js';

// Services start in any order, so at first one that is missing is no news.
const START_UP_MS = 20_000;

/** Repeats a task with a pause between runs. A failure is logged once, until the task works again. */
export class Periodic {
  /** Whether the last run failed. */
  failing = false;
  private timer: NodeJS.Timeout | undefined;
  private stopped = false;
  private warned = false;
  private readonly startUpEndsAt = Date.now() + START_UP_MS;

  constructor(
    private readonly task: string,
    private readonly pauseMs: number,
    private readonly run: () => Promise<unknown>,
  ) {}

  start(firstPauseMs: number = this.pauseMs): this {
    if (!this.stopped) this.timer = setTimeout(() => void this.runOnce(), firstPauseMs).unref();
    return this;
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }

  private async runOnce(): Promise<void> {
    try {
      await this.run();
      if (this.warned) log.info(`${this.task} works again`);
      this.failing = this.warned = false;
    } catch (error) {
      this.failing = true;
      const isEarly = Failure.from(error).kind === 'unavailable' && Date.now() < this.startUpEndsAt;
      if (!this.warned && !this.stopped && !isEarly) log.warn(`${this.task} failed: ${messageOf(error)}`);
      this.warned ||= !isEarly;
    }
    this.start();
  }
}
