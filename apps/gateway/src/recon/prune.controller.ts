import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { customerFor } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import type { Exchange } from '../http/exchange.js';
import type { Input } from '../http/parameters.js';
import { Route } from '../http/route.js';
import { envelope } from './envelope.js';

@Controller()
export class PruneController {
  constructor(private readonly backends: Backends) {}

  @Route('POST /v1/prune')
  async prune(
    exchange: Exchange,
    { query }: Input<'POST /v1/prune'>,
  ): Promise<api.Envelope<api.PruneReport>> {
    const { before, dry_run } = query;
    const customer = customerFor(exchange.caller, query.customer);
    const request = { before, dryRun: dry_run, customer };
    const { subdomains, enrichment, reputation } = this.backends;
    const transfer = exchange.transfer();
    const counts: Record<string, number> = {};
    // Routes, ranges and listings belong to no customer.
    for (const store of customer ? [subdomains] : [subdomains, enrichment, reputation]) {
      for await (const batch of store.prune(request, transfer)) {
        transfer.progress();
        for (const [kind, count] of Object.entries(batch.counts)) {
          const name = kind.replaceAll('-', '_');
          counts[name] = (counts[name] ?? 0) + count;
        }
      }
    }
    const history = await this.backends.imports.pruneHistory(request, transfer);
    Object.assign(counts, history.counts);
    return envelope(exchange, [{ before, dry_run, counts }]);
  }
}
