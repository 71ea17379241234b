import type {
  MergeScanRequest,
  PortSighting,
  ReleaseCycle,
  ScanResult,
} from '#contracts/attribution/v1/companies';
import { canonicalAddress, parseDomain } from '#net';
import { invalidField, parseEach, parseField, timeFrom } from '#runtime';
import { SCANNER_SEVERITIES } from '../derive/formulas.js';
import { parseDate, parseLabel, storable } from '../values.js';

export type Scan = Pick<MergeScanRequest, 'ports' | 'results' | 'cycles'>;

export function checkScan({ ports, results, cycles }: Scan): Scan {
  return {
    ports: parseEach('ports', ports, checkPort),
    results: parseEach('results', results, checkResult),
    cycles: parseEach('cycles', cycles, checkCycle),
  };
}

function checkPort(given: PortSighting): PortSighting {
  if (given.port === 0) throw invalidField('port', 'is needed');
  return {
    ...checkTarget(given),
    protocol: parseField('protocol', parseLabel, given.protocol || 'tcp').toLowerCase(),
    service: storable(given.service).toLowerCase(),
    products: given.products.map(({ type, vendor, product, version }) => ({
      type: storable(type),
      vendor: storable(vendor),
      product: storable(product),
      version: storable(version),
      support: '',
    })),
  };
}

function checkResult(given: ScanResult): ScanResult {
  if (!SCANNER_SEVERITIES.has(given.severity))
    throw invalidField('severity', `must be one of ${[...SCANNER_SEVERITIES.keys()].join(', ')}`);
  if (given.check === '') throw invalidField('check', 'is needed');
  const [check = '', title = '', remediation = '', evidence = ''] = [
    given.check,
    given.title,
    given.remediation,
    given.evidence,
  ].map(storable);
  return { ...checkTarget(given), check, title, remediation, evidence };
}

function checkCycle({ product, cycle, endOfLife, ended }: ReleaseCycle): ReleaseCycle {
  return {
    product: parseField('product', parseLabel, product).toLowerCase(),
    cycle: parseField('cycle', parseLabel, cycle),
    endOfLife: parseField('end_of_life', parseDate, endOfLife),
    ended,
  };
}

function checkTarget<Seen extends PortSighting | ScanResult>(given: Seen): Seen {
  const { host, address, port, seenAt } = given;
  if (host === '' && address === '') throw invalidField('address', 'is needed, or else host');
  if (port > 65_535) throw invalidField('port', 'must be at most 65535');
  timeFrom('seen_at', seenAt);
  return {
    ...given,
    host: host && parseField('host', parseDomain, host),
    address: address && parseField('address', canonicalAddress, address),
  };
}
