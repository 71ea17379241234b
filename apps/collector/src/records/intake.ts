import type { ImportResponse } from '#contracts/collector/v1/collector';
import { Failure, type RequestContext } from '#runtime';
import { countRecords } from '../ingest-metrics.js';
import type { Stores } from '../stores.js';
import { Tally } from '../tally.js';
import type { Delivery, FileFacts } from './delivery.js';
import { isShared, type Kind, KINDS, type Sink } from './kinds.js';
import { type Options, refuseUnused } from './options.js';

/** Everything that happens to one file's records once they have been read. */
export class Intake implements Disposable {
  readonly tally = new Tally();
  readonly facts: FileFacts = {};
  readonly sink: Sink<Kind>;
  private readonly deliveries: Delivery[];
  private delivered = false;

  constructor(
    private readonly format: { readonly name: string; readonly gives: readonly Kind[] },
    options: Options,
    stores: Stores,
    private readonly context: RequestContext,
  ) {
    const { name, gives } = format;
    if (options.dnsOnly && gives.some(isShared)) {
      throw new Failure(
        'forbidden',
        `only DNS data, companies and scans may be imported: everyone shares what a ${name} file holds`,
      );
    }
    refuseUnused(
      options,
      gives.flatMap((kind) => KINDS[kind].options),
      name,
    );

    const { facts } = this;
    const job = { options, facts, tally: this.tally, stores, context };
    const opened = gives.map((kind) => [kind, KINDS[kind].open(job)] as const);
    const describe = (more: FileFacts): void => void Object.assign(facts, more);
    this.deliveries = opened.map(([, records]) => records.delivery);
    this.sink = { ...Object.fromEntries(opened), describe } as Sink<Kind>;
  }

  async drain(): Promise<void> {
    this.context.signal.throwIfAborted();
    for (const delivery of this.deliveries) await delivery.drain();
  }

  async finish(): Promise<ImportResponse> {
    const { accepted, skipped, problems, warnings, breakage, firstProblem } = this.tally;
    const format = this.format.name;
    if (accepted === 0 && skipped > 0) {
      throw new Failure('invalid', `nothing in the file is valid as ${format}${firstProblem}`);
    }
    for (const delivery of this.deliveries) delivery.verify?.();

    const total = { added: 0, retired: 0, source: '' };
    for (const delivery of this.deliveries) {
      const { added, retired, source } = await delivery.finish();
      total.added += added;
      total.retired += retired;
      total.source ||= source;
    }
    this.delivered = true;
    return { format, accepted, skipped, problems, warnings, truncated: breakage !== undefined, ...total };
  }

  [Symbol.dispose](): void {
    countRecords(this.format.name, this.tally, this.delivered);
    for (const delivery of this.deliveries) delivery.abandon?.();
  }
}
