import type * as api from '#api';
import type { Exchange } from '../http/exchange.js';
import type { References } from './links.js';

/** An answer. Unless `meta` says otherwise, it is complete and has no further page. */
export function envelope<Item, ExtraMeta extends Partial<api.Meta> = Partial<api.Meta>>(
  exchange: Exchange,
  records: Item[],
  meta?: ExtraMeta,
): api.Envelope<Item, api.Meta & ExtraMeta> {
  const count = records.length;
  const usual = { total: count, returned: count, next_cursor: null, partial: [] };
  return {
    _meta: { ...usual, ...(meta as ExtraMeta), request_id: exchange.request.id },
    query: exchange.query!,
    data: { records },
  };
}

/** An answer whose records were rendered with these references. */
export function linkedEnvelope<Item>(
  exchange: Exchange,
  records: Item[],
  references: References,
  meta?: Partial<api.Meta>,
): api.LinkedEnvelope<Item> {
  return { ...envelope(exchange, records, meta), data: { records, references: references.objects } };
}
