import { addAbortListener } from 'node:events';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import {
  type DiscoverResponse,
  type DiscoveryReport,
  DiscoveryState,
  type SourceProgress,
} from '#contracts/collector/v1/discovery';
import { AddressSelection, MergeRequest, SearchRequest } from '#contracts/subdomains/v1/subdomains';
import { chunksOf, Clock, Failure, OpenRequest, type RequestContext } from '#runtime';
import { BatchWriter } from '../imports/batch-writer.js';
import type { ImportRun } from '../imports/import-run.js';
import { ImportRepository } from '../imports/storage/import.repository.js';
import { FetchError } from '../outbound/fetch-error.js';
import { ForbiddenTarget } from '../outbound/target-guard.js';
import { Stores } from '../stores.js';
import { CertSpotter } from './cert-spotter.js';
import { type CertificateSearch, certifiedNames } from './certificate-search.js';
import { Crtsh } from './crtsh.js';
import { FoundNames, LookupQueue } from './found-names.js';
import { type DiscoveryRequest, Target } from './target.js';

/** What the list of imports calls a discovery. Its data is stored under each provider's name, and "live". */
const DISCOVERY = 'discovery';

/** Finds a domain's names in certificate searches and a wordlist, resolves them, and stores it all. */
@Injectable()
export class Discovery {
  constructor(
    private readonly crtsh: Crtsh,
    private readonly certSpotter: CertSpotter,
    private readonly imports: ImportRepository,
    private readonly stores: Stores,
    private readonly clock: Clock,
  ) {}

  /** Yields each source's progress as it happens, and then the report. The work stops if the caller stops reading. */
  async *discover(request: DiscoveryRequest, context: RequestContext): AsyncGenerator<DiscoverResponse> {
    const target = new Target(request);
    const work = new OpenRequest(context.deadline, context);
    using _ = addAbortListener(context.signal, () => work.cancel());
    const messages = new Readable({ objectMode: true, read() {} });
    const start = { file: target.domain, owner: target.owner, keyId: request.keyId ?? '', source: DISCOVERY };
    const onProgress = (progress: SourceProgress): void => void messages.push({ progress });
    this.imports
      .track(start, work, (asImport) =>
        new DiscoveryRun(target, asImport, this.stores, this.clock, work, onProgress).run([
          this.crtsh,
          this.certSpotter,
        ]),
      )
      .then(
        (report) => {
          messages.push({ report });
          messages.push(null);
        },
        (error: unknown) => messages.destroy(Failure.from(error)),
      );
    try {
      yield* messages;
    } finally {
      work.cancel();
    }
  }
}

/** One discovery. Each page is stored and resolved as it arrives, so a slow source does not delay the others. */
class DiscoveryRun {
  /**
   * The names that the caller could see before this discovery. The store's own count of new names will not do,
   * because it is for one owner rather than for all that the caller sees.
   */
  private readonly known = new Set<string>();
  private readonly foundBySource: FoundNames[] = [];

  constructor(
    private readonly target: Target,
    private readonly asImport: ImportRun,
    private readonly stores: Stores,
    private readonly clock: Clock,
    private readonly context: RequestContext,
    private readonly onProgress: (progress: SourceProgress) => void,
  ) {}

  async run(searches: readonly CertificateSearch[]): Promise<DiscoveryReport> {
    const { domain, words } = this.target;
    this.asImport.format = DISCOVERY;
    await this.asImport.save();
    await this.readKnown();
    const dns = this.lookups('dns', false);
    dns.found.report(DiscoveryState.RUNNING);
    const sources = await Promise.all([
      ...searches.map((search) => this.ask(search, dns)),
      ...(words.length > 0 ? [this.guess()] : []),
    ]);
    // Stored names come last, since a certificate may just have made a private one public.
    dns.add([`*.${domain}`, ...this.known]);
    const resolved = await dns.finish();

    const asked = sources.filter(({ state }) => state !== DiscoveryState.OFF);
    const names = new Set(
      this.foundBySource.flatMap((found) => (found === dns.found ? [] : [...found.names])),
    );
    const newNames = names.difference(this.known).size;
    Object.assign(this.asImport.counts, { accepted: names.size, added: newNames });
    return {
      id: this.asImport.id,
      sources: [...sources, resolved],
      allFailed: (asked.length > 0 ? asked : [resolved]).every(
        ({ state }) => state === DiscoveryState.FAILED,
      ),
      found: names.size,
      newNames,
    };
  }

  private async readKnown(): Promise<void> {
    const { domain, scope } = this.target;
    const none = AddressSelection.create();
    const request = SearchRequest.create({ domain, scope, ipv4: none, ipv6: none });
    for await (const { subdomains } of this.stores.subdomains.searchStored(request, this.context)) {
      for (const { name } of subdomains) this.known.add(name);
    }
  }

  private async ask(search: CertificateSearch, dns: LookupQueue): Promise<SourceProgress> {
    const { domain, owner } = this.target;
    const found = this.begin(search.name);
    const job = {
      stores: this.stores,
      provenance: this.asImport.provenance(search.name),
      context: this.context,
    };
    if (!search.url) return found.report(DiscoveryState.OFF);
    found.report(DiscoveryState.RUNNING);
    try {
      for await (const { rows, warning } of search.pages(domain, this.context)) {
        const { certified, ignored } = certifiedNames(rows, search, this.target, this.clock.seconds());
        for (const certificates of chunksOf(certified, ({ issuer }) => issuer.length)) {
          await BatchWriter.writeOne(MergeRequest.create({ owner, certificates }), job);
        }
        const names = certified.map(({ name }) => name);
        found.ignored += ignored;
        found.warning = warning ?? found.warning;
        found.add(names);
        dns.add(names);
      }
      return found.report(DiscoveryState.DONE);
    } catch (error) {
      if (!(error instanceof FetchError || error instanceof ForbiddenTarget)) throw error;
      return found.report(DiscoveryState.FAILED, error.message);
    }
  }

  private async guess(): Promise<SourceProgress> {
    const lookups = this.lookups('wordlist', true);
    const guesses = this.target.words.flatMap((word) => this.target.guessFrom(word) ?? []);
    lookups.found.ignored = this.target.words.length - guesses.length;
    if (guesses.length === 0) return lookups.found.report(DiscoveryState.FAILED, 'no word makes a name');
    lookups.found.report(DiscoveryState.RUNNING);
    lookups.add(guesses);
    return lookups.finish();
  }

  private lookups(source: string, guessed: boolean): LookupQueue {
    const { domain, owner, scope } = this.target;
    return new LookupQueue(
      this.begin(source),
      { domain, owner, scope, guessed, provenance: this.asImport.provenance() },
      this.stores.subdomains,
      this.context,
    );
  }

  private begin(source: string): FoundNames {
    const found = new FoundNames(source, this.target.domain, this.known, this.onProgress);
    this.foundBySource.push(found);
    return found;
  }
}
