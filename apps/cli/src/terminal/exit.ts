import { ApiError } from '#api/http';
import { Malformed } from '#net';

/** Scripts rely on these, and docs/command-line.md lists them. */
export const EXIT = { failed: 1, usage: 2, partial: 3, unreachable: 4, notAllowed: 5 } as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** An error that says which code the command ends with. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly exitCode: ExitCode,
  ) {
    super(message);
  }
}

export class UsageError extends CommandError {
  constructor(message: string) {
    super(message, EXIT.usage);
  }
}

export class Unreachable extends CommandError {
  constructor(message: string) {
    super(message, EXIT.unreachable);
  }
}

export function exitCodeOf(problem: unknown): ExitCode {
  if (problem instanceof CommandError) return problem.exitCode;
  if (problem instanceof ApiError && [401, 403, 429].includes(problem.status)) return EXIT.notAllowed;
  return problem instanceof Malformed ? EXIT.usage : EXIT.failed;
}

/** Whether the next file or query would fail in the same way, so that there is no use in trying it. */
export function blocksEveryCall(error: unknown): boolean {
  const code = exitCodeOf(error);
  return code === EXIT.unreachable || code === EXIT.notAllowed;
}

/** Makes the command fail when it ends. Of several codes, the highest stands. */
export function failWith(code: ExitCode): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), code);
}
