import { Injectable } from '@nestjs/common';
import pLimit from 'p-limit';
import type { LoadLocationsRequest, Location } from '#contracts/enrichment/v1/enrichment';
import { provenanceFrom, UndoLog } from '#provenance';
import { Clock, invalidField, type RequestContext, whileWanted } from '#runtime';
import type { JournalEntry } from '#snapshots';
import { Database, Journal, type Session } from '#storage';
import { PollingCache } from '../polling-cache.js';
import {
  LOCATIONS,
  readFileIfChanged,
  removeUnneededFiles,
  stageFile,
  storeStaged,
} from '../storage/location.repository.js';
import type { LookupSubject } from '../subject.js';
import { LocationFile } from './location-file.js';

const MAX_FILE_BYTES = 1024 ** 3;

/** The imported database of cities and coordinates, if there is one. */
@Injectable()
export class Locations extends PollingCache {
  // Only one load runs at a time, because each holds a whole file in memory.
  private readonly semaphore = pLimit(1);
  private cached: { digest: string; file: LocationFile } | undefined;

  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly undoLog: UndoLog,
    private readonly clock: Clock,
  ) {
    super('the location database');
    undoLog.onExpiry(async (session) => {
      await journal.lock(session);
      await removeUnneededFiles(session, undoLog);
    });
  }

  get isLoaded(): boolean {
    return this.cached !== undefined;
  }

  of(subject: LookupSubject): Location | undefined {
    return this.cached?.file.locate(subject);
  }

  /** Stores a file, and returns whether it was new once this replica's lookups see it. */
  async load(requests: AsyncIterable<LoadLocationsRequest>, context: RequestContext): Promise<boolean> {
    const storing = this.semaphore(() =>
      this.database.transaction(context, (session) => this.store(session, requests)),
    );
    const { changed, isKept, ...stored } = await whileWanted(storing, context);
    // This avoids reading the file back. If another file has been stored since, the refresh below loads it.
    if (changed && isKept) this.cached = stored;
    await whileWanted(this.refresh(), context);
    return changed;
  }

  protected async readChanges(context: RequestContext): Promise<void> {
    const stored = await readFileIfChanged(this.database, this.cached?.digest ?? '', context);
    if (stored === null) this.cached = undefined;
    if (stored) this.cached = { digest: stored.digest, file: new LocationFile(stored.content) };
  }

  private async store(
    session: Session,
    requests: AsyncIterable<LoadLocationsRequest>,
  ): Promise<{ changed: boolean; isKept: boolean; digest: string; file: LocationFile }> {
    let last: LoadLocationsRequest | undefined;
    const { digest, content } = await stageFile(
      session,
      chunksOf(requests, (request) => (last = request)),
    );
    const file = LocationFile.checked(content);
    const provenance = provenanceFrom(last?.provenance);
    const write = await this.undoLog.begin(session, provenance);
    await this.journal.lock(session);
    const changed = await storeStaged(write, digest);
    await this.journal.append(session, { source: LOCATIONS, at: this.clock.seconds(), families: [] });
    return { changed, isKept: !provenance.dryRun, digest, file };
  }
}

async function* chunksOf(
  requests: AsyncIterable<LoadLocationsRequest>,
  onLast: (request: LoadLocationsRequest) => void,
): AsyncGenerator<Uint8Array> {
  let ended = false;
  let size = 0;
  for await (const request of requests) {
    const { content, complete } = request;
    if (complete) onLast(request);
    if (ended) throw invalidField('complete', 'must be on the last message, but another followed it');
    ended = complete;
    size += content.length;
    if (size > MAX_FILE_BYTES) throw invalidField('content', 'is larger than 1 GiB');
    yield content;
  }
  if (!ended) throw invalidField('complete', 'the stream ended without it, so nothing was changed');
}
