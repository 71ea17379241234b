import { Injectable } from '@nestjs/common';
import type { ImportOptions, ImportResponse } from '#contracts/collector/v1/collector';
import { checkOptions, type DirectoryPage, ImportFile, type Tally } from '#formats';
import { Clock, counter, type RequestContext } from '#runtime';
import { Stores } from '../stores.js';
import { BatchWriter } from './batch-writer.js';

const records = counter('ingest_records_total', 'Records read from files.', ['format', 'outcome']);

export interface Imported {
  readonly report: ImportResponse;
  /** Set if the file is a list of teams, which may be one page of a longer directory. */
  readonly page: DirectoryPage | undefined;
}

/** Imports one file: reads it with the formats library, and writes its batches to the stores as they are read. */
@Injectable()
export class Importer {
  constructor(
    private readonly stores: Stores,
    private readonly clock: Clock,
  ) {}

  async import(
    content: AsyncIterable<Buffer>,
    options: ImportOptions,
    context: RequestContext,
  ): Promise<Imported> {
    await using file = await ImportFile.open(content, checkOptions(options, this.clock));
    using writer = new BatchWriter(this.stores, context);
    let stored = false;
    try {
      const report = await file.read(writer);
      stored = true;
      return { report: { ...report, ...writer.changes }, page: file.facts.page };
    } finally {
      countRecords(file.format.name, file.tally, stored);
    }
  }
}

/** Adds the records of a file or a stream to the metrics. Valid records that were not all stored count as failed. */
export function countRecords(format: string, { accepted, skipped }: Tally, stored: boolean): void {
  records.inc({ format, outcome: stored ? 'accepted' : 'failed' }, accepted);
  records.inc({ format, outcome: 'skipped' }, skipped);
}
