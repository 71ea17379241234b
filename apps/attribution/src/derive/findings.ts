import ipaddr from 'ipaddr.js';
import type { Finding } from '#contracts/attribution/v1/inventory';
import { formatDate } from '#net';
import { hostAndPort } from '#runtime';
import { domainsAbove, guidOf } from '../values.js';
import type { AssetEvidence } from './asset-evidence.js';
import { SCANNER_SEVERITIES, severityCategoryOf } from './formulas.js';
import type { Infrastructure } from './infrastructure.js';

/** A finding without the fields that it takes from its asset when it is read. */
export type DerivedFinding = Omit<Finding, 'isIp' | 'importance' | 'importanceCategory'>;

/** Each risk vector's label and category. */
const VECTORS = {
  potentially_exploited: ['Potentially Exploited', 'Compromised Systems'],
  dns_configuration: ['DNS Configuration', 'Diligence'],
  ssl_certificates: ['SSL Certificates', 'Diligence'],
  open_ports: ['Open Ports', 'Diligence'],
  vulnerabilities: ['Vulnerabilities', 'Diligence'],
} as const;

const PRIVATE_RANGES = new Set(['private', 'loopback', 'linkLocal', 'uniqueLocal', 'carrierGradeNat']);
const NON_PUBLIC_RANGES = new Set([...PRIVATE_RANGES, 'unspecified', 'broadcast', 'multicast']);

/** Services that should not face the Internet: nmap's name, the usual port, and the severity. */
// prettier-ignore
const RISKY_SERVICES = [
  ['ftp', 21, 4], ['telnet', 23, 9], ['tftp', 69, 7], ['rpcbind', 111, 4], ['msrpc', 135, 7], ['netbios-ssn', 139, 7],
  ['snmp', 161, 7], ['ldap', 389, 4], ['microsoft-ds', 445, 9], ['exec', 512, 9], ['login', 513, 9], ['shell', 514, 9],
  ['ms-sql-s', 1433, 7], ['oracle-tns', 1521, 7], ['nfs', 2049, 7], ['docker', 2375, 9], ['mysql', 3306, 7],
  ['ms-wbt-server', 3389, 8], ['postgresql', 5432, 7], ['vnc', 5900, 8], ['x11', 6000, 8], ['redis', 6379, 9],
  ['elasticsearch', 9200, 8], ['memcached', 11211, 8], ['mongodb', 27017, 8], ['mongod', 27017, 8],
] as const;

/** One problem that a check found. */
interface Problem {
  readonly asset: string;
  readonly vector: keyof typeof VECTORS;
  /** Distinguishes it from the asset's other problems of this vector. It is part of the finding's ID. */
  readonly key: string;
  readonly severity: number;
  readonly title: string;
  readonly remediation: string;
  readonly seen: { readonly firstSeen: number; readonly lastSeen: number };
  /** Where it was found. The default is the asset itself. */
  readonly evidenceKey?: string;
  readonly port?: number;
  /** It is reported, but does not lower the rating. */
  readonly informational?: boolean;
}

/** Runs every check. Each finding appears once, under an ID that stays the same from one refresh to the next. */
export function findingsOf(
  infrastructure: Infrastructure,
  evidence: AssetEvidence,
  now: number,
): DerivedFinding[] {
  const findings = [
    ...listedAddresses(infrastructure, evidence),
    ...dnsMistakes(evidence),
    ...expiredCertificates(evidence, now),
    ...riskyPorts(evidence),
    ...scannerResults(evidence),
  ].map(findingFrom);
  return [...new Map(findings.map((finding) => [finding.id, finding])).values()];
}

function findingFrom(problem: Problem): DerivedFinding {
  const { asset, vector, severity, seen } = problem;
  const [riskVectorLabel, riskCategory] = VECTORS[vector];
  return {
    id: guidOf('finding', asset, vector, problem.key),
    asset,
    title: problem.title,
    remediation: problem.remediation,
    port: problem.port ?? 0,
    evidenceKey: problem.evidenceKey ?? asset,
    riskVector: vector,
    riskVectorLabel,
    riskCategory,
    severity,
    severityCategory: severityCategoryOf(severity),
    affectsRating: !problem.informational,
    firstSeen: formatDate(seen.firstSeen),
    lastSeen: formatDate(seen.lastSeen),
  };
}

function* listedAddresses(infrastructure: Infrastructure, { addresses }: AssetEvidence): Generator<Problem> {
  for (const [asset, { listings }] of addresses) {
    // Bogon feeds list all private and reserved space, which says nothing about this company.
    if (listings.length === 0 || isIn(NON_PUBLIC_RANGES, asset)) continue;
    // An address outside the company's own prefixes is rented, and may be listed because of another tenant.
    const severity = infrastructure.ofAddress(asset).length > 0 ? 7 : 4;
    for (const seen of listings.filter(({ current }) => current)) {
      const remediation = 'Find out what the address has been doing, then ask the feed to delist it.';
      yield {
        asset,
        vector: 'potentially_exploited',
        key: seen.feed,
        severity,
        title: `Listed by ${seen.feed}`,
        remediation,
        seen,
      };
    }
  }
}

function* dnsMistakes({ names }: AssetEvidence): Generator<Problem> {
  for (const [asset, { seen }] of names) {
    if (!seen) continue;
    if (seen.danglingAt > 0) {
      const title = `An alias of ${seen.cname.at(-1)}, which no longer exists`;
      const remediation = 'Remove the CNAME record before someone else claims its target.';
      yield {
        asset,
        vector: 'dns_configuration',
        key: 'dangling',
        severity: 8,
        title,
        remediation,
        seen: { firstSeen: seen.danglingAt, lastSeen: seen.danglingAt },
      };
    }
    for (const sighting of [...seen.ipv4, ...seen.ipv6].filter(({ address }) =>
      isIn(PRIVATE_RANGES, address),
    )) {
      const title = `Public DNS gives the private address ${sighting.address}`;
      const remediation = 'Serve internal names from an internal zone.';
      yield {
        asset,
        vector: 'dns_configuration',
        key: sighting.address,
        severity: 2,
        title,
        remediation,
        seen: sighting,
      };
    }
  }
}

function* expiredCertificates({ names, certificates }: AssetEvidence, now: number): Generator<Problem> {
  for (const [asset, { seen }] of names) {
    const ends = certificates.get(asset)?.notAfter || (certificates.get(`*.${asset}`)?.notAfter ?? 0);
    const wildcardEnds = certificates.get(`*.${domainsAbove(asset)[0]}`)?.notAfter ?? 0;
    if (ends === 0 || Math.max(ends, wildcardEnds) >= now || seen?.nxdomainAt) continue;
    const title = `Its latest certificate expired on ${formatDate(ends)}`;
    const remediation = 'Renew the certificate, or retire the name.';
    yield {
      asset,
      vector: 'ssl_certificates',
      key: 'expired',
      severity: 4,
      title,
      remediation,
      seen: { firstSeen: ends, lastSeen: now },
    };
  }
}

function* riskyPorts({ ports, addresses }: AssetEvidence): Generator<Problem> {
  for (const seen of ports) {
    const { host, address, port, protocol, service } = seen;
    const risky = RISKY_SERVICES.find(([name, usual]) => (service ? service === name : port === usual));
    if (!risky) continue;
    const asset = addresses.has(address) ? address : host;
    const remediation = 'Close the port, or put it behind a VPN.';
    const title = `${risky[0]} is open on ${port}/${protocol}`;
    yield {
      asset,
      vector: 'open_ports',
      key: `${port}/${protocol}`,
      severity: risky[2],
      title,
      remediation,
      seen,
      port,
      evidenceKey: hostAndPort(asset, port),
    };
  }
}

function* scannerResults({ results, names }: AssetEvidence): Generator<Problem> {
  for (const seen of results) {
    const { host, address, port, check, title, remediation, evidence } = seen;
    const asset = names.has(host) ? host : address;
    const severity = SCANNER_SEVERITIES.get(seen.severity) ?? 1;
    const key = `${check} ${port} ${evidence}`;
    yield {
      asset,
      vector: 'vulnerabilities',
      key,
      severity,
      title: title || check,
      remediation,
      seen,
      port,
      evidenceKey: evidence || asset,
      informational: severity === 1,
    };
  }
}

function isIn(ranges: ReadonlySet<string>, address: string): boolean {
  return ranges.has(ipaddr.process(address).range());
}
