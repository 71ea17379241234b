import { Malformed, parseTime } from '#net';
import { invalidField } from '#runtime';
import type { Job } from './delivery.js';
import { ScanDelivery } from './scan-delivery.js';
import { isoSpelling } from './times.js';

interface RawCycle {
  /** Undefined where the file does not name it, and `--source` must. */
  readonly product: string | undefined;
  readonly cycle: string;
  readonly endOfLife: string;
  readonly ended: boolean;
}

/** Checks products' release cycles, which everyone shares. */
export class LifeCycles {
  readonly delivery: ScanDelivery;

  constructor(private readonly job: Job) {
    this.delivery = new ScanDelivery(job);
  }

  cycle(raw: RawCycle): void {
    const { source } = this.job.options;
    if (raw.product === undefined && source === '')
      throw invalidField('source', 'the file does not name its product: give it, as in --source nginx');
    if (raw.product !== undefined && source !== '')
      throw invalidField('source', 'does not apply to a file that names its products');

    this.job.tally.guard(({ product = source, cycle, endOfLife, ended }) => {
      this.delivery.add('cycles', {
        product: parseLabel(product).toLowerCase(),
        cycle: parseLabel(cycle),
        endOfLife: endOfLife && parseDay(isoSpelling(endOfLife, this.job.options.dates)),
        ended,
      });
    }, raw);
  }
}

function parseLabel(text: string): string {
  if (/^\P{Cc}{1,200}$/u.test(text.trim())) return text.trim();
  throw new Malformed(text, 'is not a name of 1 to 200 characters');
}

function parseDay(text: string): string {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) throw new Malformed(text, 'is not a date such as 2024-03-01');
  parseTime(text);
  return text;
}
