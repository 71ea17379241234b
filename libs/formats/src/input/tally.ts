import type { Problem } from '#contracts/collector/v1/collector';
import { Malformed } from '#net';

export const MAX_PROBLEMS = 1000;

/** How far a file has been read, and what became of its records. */
export class Tally {
  /** The line being read, or the record in a format without lines, from 1. */
  line = 0;
  accepted = 0;
  skipped = 0;
  readonly problems: Problem[] = [];
  /** Why the file ended early, if it did. */
  breakage: string | undefined;
  /** True once a last line turns out to have no line ending, which may mean that it was cut. */
  unterminated = false;
  private readonly doubts = new Map<string, string>();
  private lastSkippedLine = 0;

  get warnings(): string[] {
    return [...this.doubts.values()];
  }

  /** Runs a step of reading. Where it finds something malformed, that is skipped and the file goes on. */
  guard<T>(step: (item: T) => void, item: T): void {
    try {
      step(item);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      this.skip(error.message);
    }
  }

  skip(reason: string): void {
    this.skipped++;
    this.lastSkippedLine = this.line;
    if (this.problems.length < MAX_PROBLEMS) this.problems.push({ line: this.line, reason });
  }

  /** Says that something was read by a guess, which an option would settle. One example for each will do. */
  warn(option: 'encoding' | 'dates', message: string): void {
    if (!this.doubts.has(option)) this.doubts.set(option, message);
  }

  breakOff(reason: string): void {
    this.breakage = reason;
    this.line++;
    this.problems.splice(MAX_PROBLEMS - 1);
    this.skip(reason);
  }

  get endsInHalfALine(): boolean {
    return this.unterminated && this.lastSkippedLine === this.line;
  }

  /** For the end of a refusal, which has no list of problems. */
  get firstProblem(): string {
    const [first] = this.problems;
    return first ? ` (line ${first.line}: ${first.reason})` : '';
  }
}
