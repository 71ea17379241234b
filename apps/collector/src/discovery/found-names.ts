import { DiscoveryState, type SourceProgress } from '#contracts/collector/v1/discovery';
import type { ResolveRequest } from '#contracts/subdomains/v1/subdomains';
import { chunksOf, type RequestContext } from '#runtime';
import type { Stores } from '../stores.js';

/** The names that one source has found so far in a discovery. Every change is reported as progress. */
export class FoundNames {
  /** The names below the domain, without a leading `*.`, which is how a search lists them. */
  readonly names = new Set<string>();
  ignored = 0;
  warning = '';
  private newNames = 0;

  constructor(
    readonly source: string,
    private readonly domain: string,
    private readonly known: ReadonlySet<string>,
    private readonly onProgress: (progress: SourceProgress) => void,
  ) {}

  add(names: readonly string[]): void {
    for (const name of names.map(withoutWildcard)) {
      if (name === this.domain || this.names.has(name)) continue;
      this.names.add(name);
      if (!this.known.has(name)) this.newNames++;
    }
    this.report(DiscoveryState.RUNNING);
  }

  report(state: DiscoveryState, error = ''): SourceProgress {
    const { source, names, newNames, ignored, warning } = this;
    const progress = { source, state, found: names.size, newNames, ignored, error, warning };
    this.onProgress(progress);
    return progress;
  }
}

/** `*.dev.example.com` is a sighting of `dev.example.com`. */
function withoutWildcard(name: string): string {
  return name.replace(/^\*\./, '');
}

/** Asks the subdomains service to resolve names, a batch at a time. No name is resolved twice. */
export class LookupQueue {
  private readonly queued = new Set<string>();
  private queue = Promise.resolve();
  private answered = 0;
  private failed = 0;

  constructor(
    readonly found: FoundNames,
    private readonly request: Omit<ResolveRequest, 'names'>,
    private readonly store: Stores['subdomains'],
    private readonly context: RequestContext,
  ) {}

  add(names: Iterable<string>): void {
    const fresh = new Set(names).difference(this.queued);
    for (const name of fresh) this.queued.add(name);
    for (const batch of chunksOf(fresh)) this.queue = this.queue.then(() => this.resolve(batch));
    // A failure is thrown by `finish`, and must not count as unhandled until then.
    this.queue.catch(() => {});
  }

  async finish(): Promise<SourceProgress> {
    await this.queue;
    if (this.failed > 0 && this.answered === 0) {
      return this.found.report(
        DiscoveryState.FAILED,
        'the resolvers answered no lookup (see RECON_DNS_SERVERS)',
      );
    }
    if (this.failed > 0)
      this.found.warning = `${this.failed} of ${this.failed + this.answered} names could not be looked up`;
    return this.found.report(DiscoveryState.DONE);
  }

  private async resolve(names: string[]): Promise<void> {
    const { resolved, failed } = await this.store.resolve({ ...this.request, names }, this.context);
    this.failed += failed.length;
    this.answered += new Set(names.map(withoutWildcard)).size - failed.length;
    this.found.add(resolved);
  }
}
