import { type Family, Malformed } from '#net';
import { Failure } from '#runtime';
import type { Tally } from '../input/tally.js';
import type { Options } from '../options.js';
import { AmbiguousDate, type RawTime, secondsOf } from '../values/dates.js';

/** What a file says of itself, in its header or by being of its format. */
export interface FileFacts {
  /** The name of its source or feed, unless an option gives another. */
  source?: string;
  time?: RawTime;
  /** What a feed lists, such as "attacks". */
  category?: string;
  /** The addresses that a snapshot speaks for, even if it has none. */
  family?: Family;
  /** How many entries it has. */
  entries?: number;
  /** How many addresses those cover. */
  addresses?: number;
  /** Set where having no records is no fault, as in a capture without answers. */
  mayBeEmpty?: boolean;
  /** Set on a list of teams that may be one page of a directory. */
  page?: DirectoryPage;
}

export interface DirectoryPage {
  /** What tells apart each of its teams. */
  readonly teams: readonly string[];
  /** How many the whole directory says that it has. */
  readonly total?: string | undefined;
}

/** What the record sinks know about the file that is being read. */
export interface FileState {
  readonly options: Options;
  readonly facts: Readonly<FileFacts>;
  readonly tally: Tally;
}

/** An ambiguous date stops the import. Were its row skipped, a second run would count the others twice. */
export function recordTime({ options, tally }: FileState, time: RawTime): number {
  try {
    return secondsOf(time, options.dates);
  } catch (error) {
    if (!(error instanceof AmbiguousDate)) throw error;
    throw new Failure('invalid', `line ${tally.line}: ${error.message}`);
  }
}

/** The time of records that have none of their own: `at`, else the header's, else the file's. */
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
