import { randomBytes } from 'node:crypto';
import type { Provenance } from '#contracts/provenance/v1/provenance';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { SketchBuilder } from './overlap.js';

/** What is known of an import before anything is read. */
export interface ImportStart {
  readonly file: string;
  readonly owner: Owner;
  readonly keyId: string;
  /** Empty where it depends on the file. */
  readonly source: string;
  readonly replaces?: string | undefined;
  readonly dryRun?: boolean | undefined;
}

/** An import that is being made. It gathers what the list of imports will say of it. */
export class ImportRun {
  readonly id = randomBytes(6).toString('hex');
  readonly counts = { accepted: 0, skipped: 0, added: 0, retired: 0 };
  readonly lines = new SketchBuilder();
  /** How many of its observations the store recognised as those of an earlier import. */
  countedOnce = 0;
  format = '';
  source: string;
  /** The feed that it is a snapshot of, if any. */
  feed = '';

  constructor(
    readonly start: ImportStart,
    readonly undoUntil: number,
    /** Puts it in the list of imports, or brings it up to date there. Call it before the first write to a store. */
    readonly save: () => Promise<void>,
  ) {
    this.source = start.source;
  }

  provenance(source: string = this.source): Provenance {
    return { source, importId: this.id, undoUntil: this.undoUntil, dryRun: this.start.dryRun ?? false };
  }
}

/** The provenance of a stream's writes, which can be forgotten but not undone. */
export function streamOf(source: string): Provenance {
  return { source, importId: '', undoUntil: 0, dryRun: false };
}
