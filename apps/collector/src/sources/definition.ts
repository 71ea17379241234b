import type { ImportOptions } from '#contracts/collector/v1/collector';
import type { CtOptions, SourceRun } from '#contracts/collector/v1/sources';
import type { RequestContext } from '#runtime';

export type SourceKind = 'file' | 'ct' | 'directory';

/** What to fetch, and how often. */
export interface Definition {
  readonly kind: SourceKind;
  readonly url: string;
  /** Set if the URL comes from this process's settings. It may then be a private address. */
  readonly configured?: boolean;
  readonly intervalSeconds: number;
  readonly options?: Partial<ImportOptions> | undefined;
  readonly ct?: CtOptions | undefined;
}

/** HTTP validators, with which a server can answer that a file has not changed. */
export interface Validators {
  /** A digest of the URL that they came from, since they are not valid for any other. */
  readonly of: string;
  readonly etag: string | undefined;
  readonly lastModified: string | undefined;
}

export interface Fetched extends Partial<Omit<SourceRun, 'error'>> {
  /** Stored, and passed to the next run. */
  readonly validators?: Validators | undefined;
  /** The time that the server gives for the data, in Unix seconds. */
  readonly modifiedAt?: number | undefined;
}

/** Makes one run of one kind of source. It throws unless everything that it fetched was stored. */
export type Fetcher = (
  name: string,
  definition: Definition,
  validators: Validators | undefined,
  context: RequestContext,
) => Promise<Fetched>;
