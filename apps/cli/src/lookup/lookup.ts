import type { AnyLookup, LinkedEnvelope } from '#api';
import { canonicalAddress, parseAsNumber, parseDomain, parsePrefix, parseTime, plainForm } from '#net';
import { connect, type Gateway, ignoreEmptyResult } from '../client/gateway.js';
import type { LocalOptions } from '../local/data-folder.js';
import { type Layout, layoutFor, type LayoutOptions } from '../terminal/layout.js';
import { note, print, reportMissingServices } from '../terminal/messages.js';
import { isSingle, parseQueries } from '../terminal/queries.js';
import { type Answer, description, VIEWS } from './views.js';

export interface LookupOptions extends LocalOptions, LayoutOptions {
  readonly at?: string;
}

/** What is looked up, in the plain form that the gateway's routes take. */
interface Subject {
  readonly kind: 'address' | 'prefix' | 'asn' | 'name';
  readonly text: string;
}

const BULK_SIZE = 10_000;
const LONGEST_LIST = 10_000;

export async function lookup(args: readonly string[], options: LookupOptions): Promise<void> {
  const at = options.at === undefined ? undefined : parseTime(options.at);
  const subjects = await parseQueries(args, parseSubject);
  if (subjects.length === 0) return;
  const gateway = connect(options);
  const isAlone = isSingle(args);
  if (isAlone && subjects[0] && subjects[0].text !== args[0]) note(`Looking up ${subjects[0].text}`);
  const inFull = isAlone && process.stdout.isTTY && !options.json && !options.csv;
  const layout: Layout<Answer> = inFull
    ? { add: (answers) => answers.map(description).join('') }
    : layoutFor(options, VIEWS);

  const missing = new Set<string>();
  for (const batch of batchesOf(subjects)) {
    const reply = await ask(gateway, batch, at, isAlone);
    if (!reply) note(`Nothing is known of ${batch[0]!.text}`);
    else if (!(await print(layout.add(answersIn(reply))))) return;
    for (const service of reply?._meta.partial ?? []) missing.add(service);
    if (reply?._meta.next_cursor && !inFull)
      note(`${batch[0]!.text} has more than ${LONGEST_LIST} routes, listings or names; the API pages them`);
  }
  if (layout.end) await print(layout.end());
  reportMissingServices(missing);
}

/** Keeps the order, and puts neighbouring addresses together for one request. */
function batchesOf(subjects: readonly Subject[]): Subject[][] {
  const batches: Subject[][] = [];
  for (const subject of subjects) {
    const batch = batches.at(-1);
    if (subject.kind === 'address' && batch?.[0]?.kind === 'address' && batch.length < BULK_SIZE)
      batch.push(subject);
    else batches.push([subject]);
  }
  return batches;
}

function parseSubject(pasted: string): Subject {
  const text = plainForm(pasted);
  if (/^(?:AS ?)?\d+$/i.test(text)) return { kind: 'asn', text: `AS${parseAsNumber(text)}` };
  if (!/:|^[\d./]+$/.test(text)) return { kind: 'name', text: parseDomain(text) };
  if (text.includes('/')) return { kind: 'prefix', text: parsePrefix(text).text };
  return { kind: 'address', text: canonicalAddress(text) };
}

/** An address that is not the only query goes to the bulk route, which is faster but says less. */
function ask(
  gateway: Gateway,
  batch: readonly Subject[],
  at: number | undefined,
  isAlone: boolean,
): Promise<LinkedEnvelope<AnyLookup> | undefined> {
  const { kind, text } = batch[0]!;
  const query = { at, limit: LONGEST_LIST };
  switch (kind) {
    case 'name':
      return gateway.page('GET /v1/names/{name}', { path: { name: text } });
    case 'asn':
      return gateway.page('GET /v1/asns/{asn}', { path: { asn: text }, query }).catch(ignoreEmptyResult);
    case 'prefix': {
      const [address, length] = text.split('/') as [string, string];
      return gateway
        .page('GET /v1/prefixes/{address}/{length}', { path: { address, length }, query })
        .catch(ignoreEmptyResult);
    }
    case 'address':
      return isAlone
        ? gateway.page('GET /v1/ip/{address}', { path: { address: text }, query }).catch(ignoreEmptyResult)
        : gateway.page('POST /v1/ip', {
            query: { at },
            body: { addresses: batch.map((subject) => subject.text) },
          });
  }
}

/** The reply's records, with each reference replaced by the object that it stands for. */
function answersIn({ data }: LinkedEnvelope<AnyLookup>): Answer[] {
  const resolved = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(resolved);
    if ('_ref' in value) return resolved(data.references[Number(value._ref)]);
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, resolved(inner)]));
  };
  return resolved(data.records) as Answer[];
}
