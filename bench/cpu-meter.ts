import { cpus } from 'node:os';
import type { Recon } from './recon.js';
import { millisecondsOf, shown } from './report.js';

/** A process that takes less than this share of the stack's time is not named. */
const NOTABLE_SHARE = 0.04;

/** Adds up the processor time that each part of the stack takes for some work, which shows what bounds it. */
export class CpuMeter {
  private readonly seconds = new Map<string, number>();
  private elapsedMs = 0;

  constructor(private readonly recon: Recon) {}

  /** Gives how many milliseconds the work took. */
  async time(work: () => Promise<unknown>): Promise<number> {
    const before = this.recon.cpuSeconds();
    const ms = await millisecondsOf(work);
    for (const [part, after] of this.recon.cpuSeconds())
      this.seconds.set(part, (this.seconds.get(part) ?? 0) + after - (before.get(part) ?? 0));
    this.elapsedMs += ms;
    return ms;
  }

  /** The microseconds for each of so many things done. */
  describe(count: number): string {
    const total = this.seconds.values().reduce((sum, seconds) => sum + seconds, 0);
    const each = (seconds: number): string => shown((seconds / count) * 1e6);
    const parts = [...this.seconds]
      .filter(([, seconds]) => seconds >= total * NOTABLE_SHARE)
      .sort(([, a], [, b]) => b - a)
      .map(([part, seconds]) => `${part} ${each(seconds)}`);
    const share = Math.round((100 * total) / (cpus().length * (this.elapsedMs / 1000)));
    return `${each(total)} µs (${parts.join(', ')}); ${share}% of the machine`;
  }
}
