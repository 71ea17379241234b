import { Injectable } from '@nestjs/common';
import { ImportOptions } from '#contracts/collector/v1/collector';
import { type CertificateName, MergeRequest, type StreamAdvance } from '#contracts/subdomains/v1/subdomains';
import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';
import { addCertificate, checkOptions, StreamBatch } from '#formats';
import { Clock, Failure, log, type RequestContext } from '#runtime';
import { ownerFrom, PUBLIC } from '#tenancy';
import { BatchWriter, type Job } from '../imports/batch-writer.js';
import { streamOf } from '../imports/import-run.js';
import { countRecords } from '../imports/importer.js';
import { withRetries } from '../outbound/fetch-error.js';
import { Outbound } from '../outbound/outbound.js';
import { Stores } from '../stores.js';
import { Watches } from '../watches/watches.js';
import { CtClient, openLog, type ParseEntry } from './ct-client.js';

const RETRIES = { tries: 3, firstPauseMs: 500 };
const RUN_MS = 60_000;

export interface CtSource {
  /** The source that its names are stored under. */
  readonly name: string;
  readonly url: string;
  readonly watchedOnly: boolean;
  /** Whether a log that has no cursor yet is read from its first entry, rather than from its present end. */
  readonly fromStart: boolean;
}

export interface OwnedNames {
  readonly owner: Owner;
  readonly certificates: CertificateName[];
}

/** Follows Certificate Transparency logs. A page's names and the cursor past it are committed together. */
@Injectable()
export class CtLogs {
  constructor(
    private readonly outbound: Outbound,
    private readonly stores: Stores,
    private readonly watches: Watches,
    private readonly clock: Clock,
  ) {}

  /**
   * Reads from the cursor for a minute, or for half the time to the deadline if that is less. `added` counts new
   * names.
   */
  async follow(source: CtSource, context: RequestContext): Promise<{ added: number; caughtUp: boolean }> {
    const stopAt = Date.now() + Math.min(RUN_MS, (context.deadline - Date.now()) / 2);
    const prefix = this.outbound.guard.parse(source.url);
    prefix.pathname = prefix.pathname.replace(/(?:\/ct\/v1(?:\/get-sth)?|\/checkpoint)?\/*$/, '/');
    const stream = `${source.watchedOnly ? 'ct-watched' : 'ct'} ${prefix.origin}${prefix.pathname}`;
    const job = { stores: this.stores, provenance: streamOf(source.name), context };
    const client = new CtClient(prefix, this.outbound, context);

    let { position } = await this.stores.subdomains.getStreamPosition({ stream }, context);
    const { size, page } = await withRetries(RETRIES, context, () => openLog(client));
    let added = 0;
    try {
      if (position === '') {
        position = String(source.fromStart ? 0 : size);
        await this.commit([], undefined, { stream, from: '', to: position }, job);
      }
      const filter = source.watchedOnly
        ? new WatchFilter(await this.watches.watchedDomains(context))
        : undefined;
      // A front end that lags may report a size below the cursor. There is then nothing to read.
      while (Number(position) < size) {
        const start = Number(position);
        const entries = await withRetries(RETRIES, context, () => page(start));
        const to = String(start + entries.length);
        added += await this.commit(entries, filter, { stream, from: position, to }, job);
        position = to;
        if (Date.now() >= stopAt) break;
      }
    } catch (error) {
      // Another run has moved the cursor meanwhile. The next run continues from there.
      if (error instanceof Failure && error.kind === 'conflict') return { added, caughtUp: false };
      throw error;
    }
    return { added, caughtUp: Number(position) >= size };
  }

  private async commit(
    entries: readonly ParseEntry[],
    filter: WatchFilter | undefined,
    advance: StreamAdvance,
    job: Job,
  ): Promise<number> {
    const batch = new StreamBatch(checkOptions(ImportOptions.create(), this.clock));
    const { tally, sink } = batch;
    for (const [index, entry] of entries.entries()) {
      tally.line = Number(advance.from) + index;
      tally.skipIfMalformed((parse) => addCertificate(sink, parse()), entry);
    }
    const requests = batch
      .end()
      .flatMap((all) => filter?.split(all.certificates).map((owned) => ({ ...all, ...owned })) ?? all);
    // Only the last request moves the cursor. If the run dies before it, the earlier ones are merged again, which
    // is harmless because names in certificates have no count.
    const last = { ...(requests.pop() ?? MergeRequest.create()), advance };
    let added = 0;
    for (const request of [...requests, last]) {
      added += await BatchWriter.writeOne(request, job);
    }
    countRecords('ct-log', tally, true);
    const { skipped, problems } = tally;
    if (skipped > 0) log.info({ stream: advance.stream, skipped, first: problems[0] }, 'skipped in a CT log');
    return added;
  }
}

/**
 * Keeps only the names under watched domains, and decides who owns each. Certificates are public, but who watches
 * what is not. So a name that only private watches cover is stored for their owners alone.
 */
class WatchFilter {
  private readonly owners = new Map<string, Owner[]>();

  constructor(watches: readonly { readonly domain: string; readonly owner: Owner }[]) {
    for (const { domain, owner } of watches) {
      this.owners.set(domain, [...(this.owners.get(domain) ?? []), ownerFrom(owner)]);
    }
  }

  split(certificates: readonly CertificateName[]): OwnedNames[] {
    const byOwner = new Map<string, OwnedNames>();
    for (const certificate of certificates) {
      for (const owner of this.ownersOf(certificate.name)) {
        const key = `${owner.customer} ${owner.tlp}`;
        const owned = byOwner.get(key) ?? { owner, certificates: [] };
        if (owned.certificates.at(-1) !== certificate) owned.certificates.push(certificate);
        byOwner.set(key, owned);
      }
    }
    return [...byOwner.values()];
  }

  private ownersOf(name: string): Owner[] {
    const labels = name.split('.');
    const owners = labels.flatMap((_, from) => this.owners.get(labels.slice(from).join('.')) ?? []);
    return owners.some(({ tlp }) => tlp === Tlp.WHITE) ? [PUBLIC] : owners;
  }
}
