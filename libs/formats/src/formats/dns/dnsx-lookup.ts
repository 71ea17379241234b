import type { Sink } from '../../records/kinds.js';
import type { RawTime } from '../../values/dates.js';
import { giveUnanswered, nameAsked } from './lookups.js';

/** The types that dnsx lists with enough of their data to make a record. Of a CAA it keeps only the value. */
export const LISTED_TYPES = ['a', 'aaaa', 'mx', 'ns', 'ptr', 'srv', 'txt'] as const;

export interface Lookup {
  readonly host: string;
  readonly status: string;
  readonly times: RawTime[];
  readonly listed: (type: (typeof LISTED_TYPES)[number] | 'cname') => string[];
}

/** dnsx lists answers by type, without their owners. Its aliases are the chain in order, whose end owns the rest. */
export function giveLookup(sink: Sink<'dns'>, { host, status, times, listed }: Lookup): void {
  const query = nameAsked(host);
  const answers = (['cname', ...LISTED_TYPES] as const).flatMap((type) => {
    const distinct = new Set(listed(type).map((text) => (type === 'txt' ? text : text.toLowerCase())));
    return [...distinct].map((answer) => ({ type: type.toUpperCase(), answer }));
  });
  if (answers.length === 0) giveUnanswered(sink, query, status, times);
  let name = query;
  for (const { type, answer } of answers) {
    sink.dns.observation({ name, type, answer, times });
    if (type === 'CNAME') name = answer;
  }
}
