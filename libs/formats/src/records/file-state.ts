import { type Family, Malformed } from '#net';
import { Failure } from '#runtime';
import type { Tally } from '../input/tally.js';
import type { Options } from '../options.js';
import { AmbiguousDate, type RawTime, secondsOf } from '../values/dates.js';

/** What a file says about itself, in its header or simply by having its format. */
export interface FileFacts {
  /** The name of its source or feed, unless an option gives another. */
  source?: string;
  time?: RawTime;
  /** What a feed lists, such as "attacks". */
  category?: string;
  /** The address family that a snapshot covers, even if it has no entries. */
  family?: Family;
  /** How many entries the file says that it has. */
  entries?: number;
  /** How many addresses the file says that its entries cover. */
  addresses?: number;
  /** Set if it is normal for the file to have no records, as with a capture that has no DNS answers. */
  mayBeEmpty?: boolean;
  /** Set on a list of teams that may be one page of a directory. */
  page?: DirectoryPage;
}

export interface DirectoryPage {
  /** A key for each team on the page, to tell a new page from a repeated one. */
  readonly teams: readonly string[];
  /** How many teams the whole directory says that it has. */
  readonly total?: string | undefined;
}

/** What the record sinks know about the file that is being read. */
export interface FileState {
  readonly options: Options;
  readonly facts: Readonly<FileFacts>;
  readonly tally: Tally;
}

/**
 * A record's own time. An ambiguous date fails the whole import: if its row were only skipped, importing the file
 * again with `--dates` would change the digests, and count the other rows twice.
 */
export function recordTime({ options, tally }: FileState, time: RawTime): number {
  try {
    return secondsOf(time, options.dates);
  } catch (error) {
    if (!(error instanceof AmbiguousDate)) throw error;
    throw new Failure('invalid', `line ${tally.line}: ${error.message}`);
  }
}

/**
 * The time of records that have none of their own: the `at` option, else the time in the file's header, else its
 * modification time.
 */
export function fileTime({ options, facts }: FileState): number {
  try {
    return (
      options.at ?? (facts.time === undefined ? options.modifiedAt : secondsOf(facts.time, options.dates))
    );
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new Failure('invalid', `the date in the file's header needs --at in its place: ${error.message}`);
  }
}
