import type { Problem } from '#contracts/collector/v1/collector';
import { Malformed } from '#net';

export const MAX_PROBLEMS = 1000;

/** How far a file has been read, and how many of its records were accepted or skipped. */
export class Tally {
  /** The line being read, or the record in a format without lines, from 1. */
  line = 0;
  accepted = 0;
  skipped = 0;
  readonly problems: Problem[] = [];
  /** Why the file ended early, if it did. */
  truncation: string | undefined;
  /** True once a last line turns out to have no line ending, which may mean that it was cut. */
  unterminated = false;
  private readonly warningBySubject = new Map<string, string>();
  private lastSkippedLine = 0;

  get warnings(): string[] {
    return [...this.warningBySubject.values()];
  }

  /** Runs `step` on an item. If it throws `Malformed`, the item is reported as skipped, and reading goes on. */
  skipIfMalformed<T>(step: (item: T) => void, item: T): void {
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

  /** Warns that something was guessed or left out. Only the first warning on each subject is kept. */
  warn(subject: 'encoding' | 'dates' | 'sources', message: string): void {
    if (!this.warningBySubject.has(subject)) this.warningBySubject.set(subject, message);
  }

  /** Notes that the file cannot be read past the current line. This is always among the listed problems. */
  truncate(reason: string): void {
    this.truncation = reason;
    this.line++;
    this.problems.splice(MAX_PROBLEMS - 1);
    this.skip(reason);
  }

  get endsInPartialLine(): boolean {
    return this.unterminated && this.lastSkippedLine === this.line;
  }

  /** The first problem, to append to the message of a refusal, which has no list of problems. */
  get firstProblem(): string {
    const [first] = this.problems;
    return first ? ` (line ${first.line}: ${first.reason})` : '';
  }
}
