import { Injectable } from '@nestjs/common';
import {
  type Certificate,
  certificateTime,
  type JsonObject,
  NO_DETAILS,
  normaliseDistinguishedName,
  optionalScalar,
  optionalTexts,
  requiredObject,
} from '#formats';
import type { DomainName } from '#net';
import { type RequestContext, textSetting } from '#runtime';
import { FetchError } from '../outbound/fetch-error.js';
import { Outbound } from '../outbound/outbound.js';
import { type CertificateSearch, fetchRows, type SearchPage, urlSetting } from './certificate-search.js';

const PATH = '/v1/issuances';
const MAX_PAGES = 500;
const TIMEOUT_MS = 30_000;

@Injectable()
export class CertSpotter implements CertificateSearch {
  readonly name = 'certspotter';
  readonly url = urlSetting('RECON_CERTSPOTTER_URL', 'https://api.certspotter.com/');
  private readonly token = textSetting('RECON_CERTSPOTTER_TOKEN');

  constructor(private readonly outbound: Outbound) {}

  /** Only an empty page ends the results. A short page may be followed by more. */
  async *pages(domain: DomainName, context: RequestContext): AsyncGenerator<SearchPage> {
    const url = new URL(this.url!);
    if (!url.pathname.endsWith(PATH)) url.pathname = url.pathname.replace(/\/*$/, PATH);
    url.search = `domain=${domain}&include_subdomains=true&expand=dns_names&expand=issuer`;
    const headers = this.token ? { authorization: `Bearer ${this.token}` } : undefined;

    for (const cursors = new Set<string>(); cursors.size < MAX_PAGES;) {
      const rows = await fetchRows(this.outbound, url, { timeoutMs: TIMEOUT_MS, headers }, context);
      if (rows.length === 0) return;
      yield { rows };
      const { id } = rows.at(-1)!;
      const after = typeof id === 'string' || typeof id === 'number' ? String(id) : '';
      if (after === '' || cursors.has(after))
        throw new FetchError('Cert Spotter gave a page that leads to no next one');
      cursors.add(after);
      url.searchParams.set('after', after);
    }
    yield { rows: [], warning: `stopped after ${MAX_PAGES} pages, so names may be missing` };
  }

  parse(row: JsonObject): Certificate {
    return {
      ...NO_DETAILS,
      names: optionalTexts(row, 'dns_names'),
      issuer: normaliseDistinguishedName(
        String(optionalScalar(requiredObject(row, 'issuer') ?? {}, 'name') ?? ''),
      ),
      notBefore: certificateTime(row, 'not_before') ?? 0,
      notAfter: certificateTime(row, 'not_after') ?? 0,
    };
  }
}
