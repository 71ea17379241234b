import { type DiscoveryReport, DiscoveryState, type SourceProgress } from '#contracts/collector/v1/discovery';
import { AddressSelection, MergeRequest, SearchRequest } from '#contracts/subdomains/v1/subdomains';
import { chunksOf, type Clock, type RequestContext } from '#runtime';
import { BatchWriter } from '../imports/batch-writer.js';
import { FetchError } from '../outbound/fetch-error.js';
import { ForbiddenTarget } from '../outbound/target-guard.js';
import type { Stores } from '../stores.js';
import type { CertificateSearch } from './certificate-search.js';
import { certifiedNames } from './certified-names.js';
import { Findings } from './findings.js';
import { Lookups } from './lookups.js';
import type { Target } from './target.js';

/** One discovery. Each page is stored and resolved as it arrives, so a slow source holds no other back. */
export class DiscoveryRun {
  /** What the caller could see beforehand. The store's own count of new names is by owner, not by scope. */
  private readonly known = new Set<string>();
  private readonly findings: Findings[] = [];

  constructor(
    private readonly target: Target,
    private readonly stores: Stores,
    private readonly clock: Clock,
    private readonly context: RequestContext,
    private readonly announce: (progress: SourceProgress) => void,
  ) {}

  async run(searches: readonly CertificateSearch[]): Promise<DiscoveryReport> {
    const { domain, words } = this.target;
    await this.readKnown();
    const dns = this.lookups('dns', false);
    dns.findings.report(DiscoveryState.RUNNING);
    const sources = await Promise.all([
      ...searches.map((search) => this.ask(search, dns)),
      ...(words.length > 0 ? [this.guess()] : []),
    ]);
    // Stored names come last, since a certificate may just have made a private one public.
    dns.add([`*.${domain}`, ...this.known]);
    const resolved = await dns.finish();

    const asked = sources.filter(({ state }) => state !== DiscoveryState.OFF);
    const found = new Set(
      this.findings.flatMap((findings) => (findings === dns.findings ? [] : [...findings.names])),
    );
    return {
      sources: [...sources, resolved],
      allFailed: (asked.length > 0 ? asked : [resolved]).every(
        ({ state }) => state === DiscoveryState.FAILED,
      ),
      found: found.size,
      newNames: found.difference(this.known).size,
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

  private async ask(search: CertificateSearch, dns: Lookups): Promise<SourceProgress> {
    const { domain, owner } = this.target;
    const findings = this.begin(search.name);
    if (!search.url) return findings.report(DiscoveryState.OFF);
    findings.report(DiscoveryState.RUNNING);
    try {
      for await (const { rows, warning } of search.pages(domain, this.context)) {
        const { certified, ignored } = certifiedNames(rows, search, this.target, this.clock.seconds());
        for (const certificates of chunksOf(certified, ({ issuer }) => issuer.length)) {
          await BatchWriter.writeOne(MergeRequest.create({ owner, certificates }), this.stores, this.context);
        }
        const names = certified.map(({ name }) => name);
        findings.ignored += ignored;
        findings.warning = warning ?? findings.warning;
        findings.add(names);
        dns.add(names);
      }
      return findings.report(DiscoveryState.DONE);
    } catch (error) {
      if (!(error instanceof FetchError || error instanceof ForbiddenTarget)) throw error;
      return findings.report(DiscoveryState.FAILED, error.message);
    }
  }

  private async guess(): Promise<SourceProgress> {
    const lookups = this.lookups('wordlist', true);
    const guesses = this.target.words.flatMap((word) => this.target.guessFrom(word) ?? []);
    lookups.findings.ignored = this.target.words.length - guesses.length;
    if (guesses.length === 0) return lookups.findings.report(DiscoveryState.FAILED, 'no word makes a name');
    lookups.findings.report(DiscoveryState.RUNNING);
    lookups.add(guesses);
    return lookups.finish();
  }

  private lookups(source: string, guessed: boolean): Lookups {
    const { domain, owner, scope } = this.target;
    return new Lookups(
      this.begin(source),
      { domain, owner, scope, guessed },
      this.stores.subdomains,
      this.context,
    );
  }

  private begin(source: string): Findings {
    const findings = new Findings(source, this.target.domain, this.known, this.announce);
    this.findings.push(findings);
    return findings;
  }
}
