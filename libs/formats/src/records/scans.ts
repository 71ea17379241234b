import type {
  MergeScanRequest,
  PortSighting,
  Product,
  ScanResult,
} from '#contracts/attribution/v1/companies';
import { Malformed, parseAddress, parseDomain, parseTime, unmapped } from '#net';
import { Failure, invalidField } from '#runtime';
import { stringifyDecoded } from '../input/json.js';
import { type RawTime, toIsoDate } from '../values/dates.js';
import { Batcher, type RecordSink } from './batcher.js';
import { type FileState, fileTime, recordTime } from './file-state.js';

const BATCH_BYTES = 1024 * 1024;
const MAX_RECORD_BYTES = 256 * 1024;
const PROTOCOLS = ['tcp', 'udp', 'sctp'];
const SEVERITIES = ['info', 'low', 'medium', 'high', 'critical', 'unknown'];

type Lists = Pick<MergeScanRequest, 'ports' | 'results' | 'cycles'>;

export type RawProduct = Omit<Product, 'support'>;

/** Where and when a scanner saw something. A field that the scanner does not give is empty. */
export interface RawTarget {
  readonly host: string;
  readonly address: string;
  readonly port: string;
  readonly time: RawTime | undefined;
}

type RawPort = RawTarget &
  Pick<PortSighting, 'protocol' | 'open' | 'service'> & { readonly products: readonly RawProduct[] };
type RawResult = RawTarget & Pick<ScanResult, 'check' | 'title' | 'severity' | 'remediation' | 'evidence'>;

interface RawCycle {
  /** Undefined if the file does not name the product, which `--source` must then do. */
  readonly product: string | undefined;
  readonly cycle: string;
  readonly endOfLife: string;
  readonly ended: boolean;
}

/** Collects records for the attribution service, which takes scans and release cycles in the same request. */
abstract class MergeScanSink implements RecordSink<MergeScanRequest> {
  readonly batcher = new Batcher({
    maxSize: BATCH_BYTES,
    empty: (): Lists => ({ ports: [], results: [], cycles: [] }),
    pack: (lists, isLast) => [{ owner: this.file.options.owner, ...lists, moreFollows: !isLast }],
  });

  constructor(protected readonly file: FileState) {}

  verify(): void {
    const { tally, facts } = this.file;
    if (tally.accepted > 0 || facts.mayBeEmpty) return;
    throw new Failure('invalid', 'the file is empty: it has no port, result or release cycle');
  }

  protected add<List extends keyof Lists>(list: List, record: Lists[List][number]): void {
    const text = stringifyDecoded(record);
    const bytes = Buffer.byteLength(text);
    if (bytes > MAX_RECORD_BYTES) throw new Malformed(text, `has over ${MAX_RECORD_BYTES} bytes`);
    const records: unknown[] = this.batcher.next(bytes)[list];
    records.push(record);
    this.file.tally.accepted++;
  }
}

/** Checks what scanners saw, so that one bad record does not make the store refuse its whole batch. */
export class ScanSink extends MergeScanSink {
  port(raw: RawPort): void {
    this.file.tally.skipIfMalformed(({ open, service, protocol, products }) => {
      if (raw.port === '') throw new Malformed(raw.host || raw.address, 'has no port');
      this.add('ports', {
        ...this.targetOf(raw),
        protocol: oneOf(PROTOCOLS, protocol),
        open,
        service,
        products: products.map((product) => ({ ...product, support: '' })),
      });
    }, raw);
  }

  result(raw: RawResult): void {
    this.file.tally.skipIfMalformed(({ check, title, remediation, evidence }) => {
      const severity = oneOf(SEVERITIES, raw.severity || 'unknown');
      this.add('results', { ...this.targetOf(raw), check, title, severity, remediation, evidence });
    }, raw);
  }

  private targetOf({
    host,
    address,
    port,
    time,
  }: RawTarget): Pick<ScanResult, 'host' | 'address' | 'port' | 'seenAt'> {
    if (host === '' && address === '') throw new Malformed('host', 'is missing, and so is the address');
    return {
      host: host && parseDomain(host),
      address: address && unmapped(parseAddress(address)).text,
      port: port === '' ? 0 : parsePort(port),
      seenAt: time === undefined ? fileTime(this.file) : recordTime(this.file, time),
    };
  }
}

/** Checks products' release cycles, which everyone shares. */
export class ReleaseCycleSink extends MergeScanSink {
  cycle(raw: RawCycle): void {
    const { source } = this.file.options;
    if (raw.product === undefined && source === '')
      throw invalidField('source', 'the file does not name its product: give it, as in --source nginx');

    this.file.tally.skipIfMalformed(({ product = source, cycle, endOfLife, ended }) => {
      this.add('cycles', {
        product: parseLabel(product).toLowerCase(),
        cycle: parseLabel(cycle),
        endOfLife: endOfLife && parseDay(toIsoDate(endOfLife, this.file.options.dates)),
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

function parsePort(text: string): number {
  const port = /^\d+$/.test(text) ? Number(text) : 0;
  if (port >= 1 && port <= 65_535) return port;
  throw new Malformed(text, 'is not a port from 1 to 65535');
}

function oneOf(known: readonly string[], text: string): string {
  const word = text.trim().toLowerCase();
  if (known.includes(word)) return word;
  throw new Malformed(text, `is not one of ${known.join(', ')}`);
}
