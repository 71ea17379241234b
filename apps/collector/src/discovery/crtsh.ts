import { Injectable } from '@nestjs/common';
import { parseCrtshRow } from '#formats';
import type { DomainName } from '#net';
import type { RequestContext } from '#runtime';
import { Outbound } from '../outbound/outbound.js';
import { type CertificateSearch, fetchRows, type SearchPage, urlSetting } from './certificate-search.js';

const MAX_ROWS = 10_000;
const TIMEOUT_MS = 75_000;

@Injectable()
export class Crtsh implements CertificateSearch {
  readonly name = 'crtsh';
  readonly url = urlSetting('RECON_CRTSH_URL', 'https://crt.sh/');
  readonly parse = parseCrtshRow;

  constructor(private readonly outbound: Outbound) {}

  async *pages(domain: DomainName, context: RequestContext): AsyncGenerator<SearchPage> {
    const url = new URL(this.url!);
    url.searchParams.set('q', `%.${domain}`);
    url.searchParams.set('output', 'json');
    const rows = await fetchRows(this.outbound, url, { timeoutMs: TIMEOUT_MS }, context);
    // crt.sh may fold several matches into one row, and its limit counts the matches.
    const matches = rows.reduce((sum, row) => sum + (Number(row.result_count) || 1), 0);
    yield {
      rows,
      warning: matches >= MAX_ROWS ? 'crt.sh stops at 10,000 rows, so names may be missing' : undefined,
    };
  }
}
