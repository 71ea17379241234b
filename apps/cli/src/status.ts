import type { ServiceStatus, SourceStatus } from '#api';
import { connect } from './client/gateway.js';
import type { LocalOptions } from './local/data-folder.js';
import { formatCount, jsonLine, print, reportError } from './terminal/messages.js';
import { type Cell, table, timeCell } from './terminal/table.js';

export interface StatusOptions extends LocalOptions {
  readonly json?: boolean;
}

export async function status(options: StatusOptions): Promise<void> {
  const services = await connect(options).records('GET /v1/status');
  const unhealthy = services.filter(({ healthy }) => !healthy).map(({ name }) => name);
  const byName = Object.fromEntries(services.map(({ name, ...rest }) => [name, rest]));
  await print(
    options.json ? jsonLine({ healthy: unhealthy.length === 0, services: byName }) : tables(services),
  );
  if (unhealthy.length > 0) reportError(`not healthy: ${unhealthy.join(', ')}`);
}

function tables(services: readonly ServiceStatus[]): string {
  const health = table(['SERVICE', 'HEALTH', 'ADDRESS', 'DETAILS'], services.map(serviceRow));
  const sources = services.flatMap(({ name: service, sources = [] }) =>
    sources.map((source) => ({ service, ...source })),
  );
  const held = sources
    .filter(({ enabled }) => enabled === undefined)
    .map(({ name, service, entries, as_of }) => [name, service, formatCount(entries), timeCell(as_of)]);
  const fetched = sources.filter(({ enabled }) => enabled !== undefined).map(fetchedRow);
  return [
    health,
    held.length > 0 && table(['SOURCE', 'SERVICE', 'ENTRIES', 'AS OF'], held),
    fetched.length > 0 && table(['FETCHED SOURCE', 'STATE', 'LAST SUCCESS', 'LAST ERROR', 'REASON'], fetched),
  ]
    .filter(Boolean)
    .join('\n');
}

function fetchedRow({
  name,
  enabled,
  last_success_at,
  last_error_at,
  last_error = '',
}: SourceStatus): string[] {
  const state = enabled ? 'enabled' : 'disabled';
  return [name, state, timeCell(last_success_at) || 'never', timeCell(last_error_at), last_error];
}

function serviceRow({ name, healthy, address = '', error, counts = {}, estimated }: ServiceStatus): Cell[] {
  const held = Object.entries(counts).map(
    ([things, count]) => `${estimated ? '~' : ''}${formatCount(count)} ${things}`,
  );
  const health: Cell = healthy ? { text: 'healthy', tone: 'good' } : { text: 'unhealthy', tone: 'bad' };
  return [name, health, address, error ?? held.join(', ')];
}
