import { Injectable } from '@nestjs/common';
import type { ImportOptions, ImportResponse } from '#contracts/collector/v1/collector';
import { checkOptions, type DirectoryPage, ImportFile, type Kind, type Options, type Tally } from '#formats';
import { Clock, counter, type RequestContext } from '#runtime';
import { Stores } from '../stores.js';
import { BatchWriter } from './batch-writer.js';
import type { ImportRun } from './import-run.js';
import { doubleCountedShare } from './overlap.js';
import { Retractor } from './retractor.js';
import type { StoredImport } from './storage/import.entity.js';
import { ImportRepository } from './storage/import.repository.js';

const records = counter('ingest_records_total', 'Records read from files.', ['format', 'outcome']);

export interface Imported {
  readonly report: ImportResponse;
  /** Set if the file is a list of teams, which may be one page of a longer directory. */
  readonly page: DirectoryPage | undefined;
}

/** The kinds of file that name themselves. Unless told otherwise, a store takes that name for their source. */
const SNAPSHOTS: ReadonlySet<Kind> = new Set(['feed', 'provider', 'routes', 'allocations']);

/** Makes imports of files: lists them, warns of lines that were counted before, and undoes what they replace. */
@Injectable()
export class Importer {
  constructor(
    private readonly imports: ImportRepository,
    private readonly retractor: Retractor,
    private readonly stores: Stores,
    private readonly clock: Clock,
  ) {}

  /** Imports one file. */
  import(
    content: AsyncIterable<Buffer>,
    options: ImportOptions,
    context: RequestContext,
  ): Promise<ImportResponse> {
    return this.track(
      options,
      context,
      async (run) => (await this.store(content, options, run, context)).report,
    );
  }

  /** Runs work that calls `store` for any number of files, such as the pages of a directory, as one import. */
  async track<T>(
    given: ImportOptions,
    context: RequestContext,
    work: (run: ImportRun) => Promise<T>,
  ): Promise<T> {
    const options = checkOptions(given, this.clock);
    const { file = '', owner, requester, replace: replaces, dryRun } = options;
    if (replaces) await this.retractor.checkUndoable(replaces, requester, context);
    const source = options.source || options.defaultSource || options.feed || options.provider;
    const start = { file, owner, keyId: requester?.keyId ?? '', source, replaces, dryRun };
    const result = await this.imports.track(start, context, work);
    // Imports can be undone in any order, so this gives what undoing first would. A refused file has then changed nothing.
    if (replaces && !dryRun) await this.retractor.undo(replaces, requester, context);
    return result;
  }

  async store(
    content: AsyncIterable<Buffer>,
    options: ImportOptions,
    run: ImportRun,
    context: RequestContext,
  ): Promise<Imported> {
    const imported = await storeFile(content, checkOptions(options, this.clock), run, this.stores, context);
    if (run.lines.observations > 0 && !options.cumulative) {
      for (const earlier of await this.imports.overlapping(run, options.requester, context)) {
        const share = doubleCountedShare(earlier, run.lines, run.countedOnce);
        if (share === undefined) continue;
        imported.report.warnings.push(repeatWarning(earlier, share));
        break;
      }
    }
    return imported;
  }
}

/** Reads a file with the formats library, and writes its batches to the stores as they are read. */
export async function storeFile(
  content: AsyncIterable<Buffer>,
  options: Options,
  run: ImportRun,
  stores: Stores,
  context: RequestContext,
): Promise<Imported> {
  await run.save();
  await using file = await ImportFile.open(content, options);
  const { name: format, kinds } = file.format;
  run.format = format;
  if (!kinds.every((kind) => SNAPSHOTS.has(kind))) run.source ||= format;
  await run.save();
  const before = { ...run.counts };
  const noteProgress = (): void => {
    run.counts.accepted = before.accepted + file.tally.accepted;
    run.counts.skipped = before.skipped + file.tally.skipped;
  };
  using writer = new BatchWriter({
    stores,
    provenance: run.provenance(),
    context,
    onMerged({ section }, { repeatedObservations, newObservations }) {
      if (section) run.lines.add(section.fingerprints);
      run.countedOnce += repeatedObservations;
      run.counts.added += newObservations;
      noteProgress();
    },
  });
  let stored = false;
  try {
    const report = await file.read(writer);
    stored = true;
    run.source ||= report.source;
    if (kinds.includes('feed')) run.feed = report.source;
    run.counts.added = before.added + writer.changes.added;
    run.counts.retired = before.retired + writer.changes.retired;
    return {
      report: { ...report, ...writer.changes, id: options.dryRun ? '' : run.id },
      page: file.facts.page,
    };
  } finally {
    noteProgress();
    if (!options.dryRun) countRecords(format, file.tally, stored);
  }
}

function repeatWarning({ id, file }: StoredImport, share: number): string {
  return (
    `this file repeats import ${id}${file && ` (${file})`} in about ${Math.round(100 * share)}% of the smaller one's ` +
    `lines, and some of those count twice; if it is a corrected copy, import it with --replace ${id}`
  );
}

/** Adds the records of a file or a stream to the metrics. Valid records that were not all stored count as failed. */
export function countRecords(format: string, { accepted, skipped }: Tally, stored: boolean): void {
  records.inc({ format, outcome: stored ? 'accepted' : 'failed' }, accepted);
  records.inc({ format, outcome: 'skipped' }, skipped);
}
