import { parseDomain, parseTime, plainForm } from '#net';
import { connect } from '../client/gateway.js';
import type { LocalOptions } from '../local/data-folder.js';
import { invocation } from '../local/invocation.js';
import { layoutFor, type LayoutOptions, printAll } from '../terminal/layout.js';
import { counted, formatCount, note, reportMissingServices } from '../terminal/messages.js';
import { answerEach, isSingle, parseQueries } from '../terminal/queries.js';
import { Search } from './search.js';
import { VIEWS } from './views.js';

export interface SubdomainsOptions extends LocalOptions, LayoutOptions {
  readonly history?: boolean;
  readonly oldest?: boolean;
  readonly live?: boolean;
  readonly since?: string;
  readonly includeApex?: boolean;
  readonly limit?: number;
}

export async function subdomains(args: readonly string[], options: SubdomainsOptions): Promise<void> {
  const { history, oldest, live, includeApex, limit } = options;
  const since = options.since === undefined ? undefined : parseTime(options.since);
  const domains = await parseQueries(args, (pasted) => parseDomain(plainForm(pasted)));
  if (domains.length === 0) return;
  const gateway = connect(options);
  const layout = layoutFor(options, VIEWS);
  const body = {
    'ip.history': history,
    'ip.oldest': oldest,
    'ip.live': live,
    // Bare names need no networks or listings, which take longer to look up.
    'ip.meta': Boolean(options.json || options.csv || process.stdout.isTTY),
  };
  if (isSingle(args) && domains[0] !== args[0]) note(`Searching ${domains[0]}`);

  await answerEach(domains, async (domain) => {
    const search = new Search(gateway, {
      path: { domain },
      query: { since, include_apex: includeApex, limit },
      body,
    });
    if (!(await printAll(search.batches(), layout, 'name'))) return false;
    noteGaps(search, domain, isSingle(args) ? '' : `${domain}: `);
    if (search.returned === 0 && isSingle(args))
      note(`To look for some: ${invocation(['discover', domain], options)}`);
    return true;
  });
}

function noteGaps(search: Search, domain: string, label: string): void {
  const { returned, total, lookups, failedLookups } = search;
  if (returned === 0) note(`No subdomains of ${domain} were found`);
  else if (returned < total) note(`${label}Showing ${formatCount(returned)} of ${counted(total, 'name')}`);
  else if (process.stdout.isTTY) note(label + counted(returned, 'name'));
  if (failedLookups > 0)
    note(`${label}${formatCount(failedLookups)} of ${counted(lookups, 'live lookup')} failed`);
  reportMissingServices(search.missingServices);
}
