import type { Provenance } from '#contracts/provenance/v1/provenance';
import {
  type CertificateName,
  type FileSection,
  type MergeRequest,
  type NameSighting,
  type Observation as WireObservation,
  SourceKind,
  type StreamAdvance,
  type ToolSources,
} from '#contracts/subdomains/v1/subdomains';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import {
  CLASS_IN,
  keyOf,
  MAX_TOOL_SOURCES,
  parseAnswer,
  parseName,
  parseNameOrRoot,
  parseToolSource,
  recordClasses,
  recordTypes,
} from '#net';
import { provenanceFrom } from '#provenance';
import { invalidField, parseEach, parseField, timeFrom } from '#runtime';
import { ownerFrom } from '#tenancy';
import {
  type CertifiedName,
  COMPLETE,
  type NameFacts,
  type Observation,
  type Sighting,
  sourcesOf,
  splitToolNames,
  type ToolNames,
} from '../observation.js';

export const FINGERPRINT_BYTES = 4;
const MAX_DIGEST_BYTES = 64;
const MAX_STREAM_NAME_LENGTH = 1000;
const IN_CERTIFICATE = sourcesOf([SourceKind.CERTIFICATE]);
const MAX_TTL = 2 ** 31 - 1;

/** What one transaction merges. */
export interface Batch {
  readonly owner: Owner;
  readonly observations: readonly Observation[];
  readonly provenance: Provenance;
  readonly names: readonly NameFacts[];
  readonly certificates?: readonly CertifiedName[];
  readonly digest?: Buffer | undefined;
  readonly advance?: StreamAdvance | undefined;
  readonly section?: FileSection | undefined;
}

/** Checks and normalises a request. One bad record refuses the whole of it. */
export function batchFrom(request: MergeRequest): Batch {
  const { digest, advance, cumulative, section } = request;
  if (digest.length > MAX_DIGEST_BYTES)
    throw invalidField('digest', `is longer than ${MAX_DIGEST_BYTES} bytes`);
  if (digest.length > 0 && advance) throw invalidField('advance', 'cannot be given with a digest');
  if (advance) streamNameFrom('advance.stream', advance.stream);
  if (advance && (advance.from + advance.to).includes('\0'))
    throw invalidField('advance', 'has a NUL in a position');

  if (section && section.fingerprints.length !== request.observations.length * FINGERPRINT_BYTES)
    throw invalidField('section.fingerprints', `must have ${FINGERPRINT_BYTES} bytes for each observation`);

  // A name gets a row for each tool that saw it, so that forgetting one of them leaves what the others saw.
  const sighted = parseEach('names', request.names, (name): NameFacts[] => {
    const key = keyOf(parseField('name', parseName, name.name));
    const sighting = sightingFrom(name, SourceKind.LIST);
    const all = toolNamesFrom(name.toolSources);
    const mark = all.startsWith(COMPLETE) ? COMPLETE : '';
    return (all ? splitToolNames(all).map((one) => mark + one) : ['']).map((toolNames) => ({
      key,
      toolNames,
      sighting,
      nxdomainAt: undefined,
    }));
  }).flat();
  const missing = parseEach('negatives', request.negatives, ({ name, at }): NameFacts => ({
    key: keyOf(parseField('name', parseName, name)),
    toolNames: '',
    sighting: undefined,
    nxdomainAt: timeFrom('at', at),
  }));
  const certificates = parseEach('certificates', request.certificates, certifiedNameFrom);
  const certified = certificates.map(({ key, seenAt }): NameFacts => ({
    key,
    toolNames: '',
    sighting: { firstSeen: seenAt, lastSeen: seenAt, sources: IN_CERTIFICATE },
    nxdomainAt: undefined,
  }));
  return {
    certificates,
    owner: ownerFrom(request.owner),
    // Taken out of the request, which would otherwise keep them for as long as the batch waits for the write lock.
    observations: parseEach('observations', request.observations.splice(0), (wire) =>
      observationFrom(wire, cumulative),
    ),
    names: sighted.concat(missing, certified),
    digest: digest.length > 0 ? digest : undefined,
    advance,
    section,
    provenance: provenanceFrom(request.provenance),
  };
}

export function streamNameFrom(field: string, name: string): string {
  if (name !== '' && Buffer.byteLength(name) <= MAX_STREAM_NAME_LENGTH && !name.includes('\0')) return name;
  throw invalidField(field, `must be text of 1 to ${MAX_STREAM_NAME_LENGTH} bytes`);
}

function toolNamesFrom(given: ToolSources | undefined): ToolNames {
  if (!given) return '';
  if (given.names.length > MAX_TOOL_SOURCES)
    throw invalidField('tool_sources', `has more than ${MAX_TOOL_SOURCES} names`);
  const names = [...new Set(parseEach('tool_sources.names', given.names, parseToolSource))].sort().join('\n');
  return given.complete && names ? COMPLETE + names : names;
}

function observationFrom(wire: WireObservation, cumulative: boolean): Observation {
  const rrtype = parseField('type', (text) => recordTypes.parse(text), wire.type);
  const { firstSeen, lastSeen, sources } = sightingFrom(wire, SourceKind.DNS);
  const minTtl = ttlFrom(wire.minTtl ?? wire.maxTtl);
  const maxTtl = ttlFrom(wire.maxTtl ?? wire.minTtl);
  if ((minTtl ?? 0) > (maxTtl ?? 0)) throw invalidField('min_ttl', 'is greater than max_ttl');
  return {
    key: keyOf(parseField('name', parseNameOrRoot, wire.name)),
    rrclass:
      wire.rrclass === ''
        ? CLASS_IN
        : parseField('rrclass', (text) => recordClasses.parse(text), wire.rrclass),
    rrtype,
    answer: parseField('answer', (text) => parseAnswer(rrtype, text), wire.answer),
    tally: {
      firstSeen,
      lastSeen,
      sources,
      count: wire.count || 1,
      isTotal: cumulative && wire.count > 0,
      minTtl,
      maxTtl,
    },
    toolNames: toolNamesFrom(wire.toolSources),
  };
}

function certifiedNameFrom({ name, seenAt, ...certificate }: CertificateName): CertifiedName {
  // PostgreSQL's text cannot hold a NUL, and certificates can.
  const [issuer = '', organisation = ''] = [certificate.issuer, certificate.organisation].map((text) =>
    text.replaceAll('\0', '\\00'),
  );
  return {
    ...certificate,
    issuer,
    organisation,
    key: keyOf(parseField('name', parseName, name)),
    seenAt: timeFrom('seen_at', seenAt),
  };
}

function sightingFrom(wire: NameSighting, defaultKind: SourceKind): Sighting {
  const firstSeen = timeFrom('first_seen', wire.firstSeen);
  const lastSeen = timeFrom('last_seen', wire.lastSeen);
  if (lastSeen < firstSeen) throw invalidField('last_seen', 'is before first_seen');
  if (wire.sources.some((kind) => kind <= SourceKind.UNSPECIFIED || !(kind in SourceKind))) {
    throw invalidField('sources', 'has a value that is not a kind of source');
  }
  return { firstSeen, lastSeen, sources: sourcesOf(wire.sources.length > 0 ? wire.sources : [defaultKind]) };
}

/** RFC 2181 reads a TTL with its top bit set as zero. */
export function ttlFrom(ttl: number | undefined): number | undefined {
  return ttl !== undefined && ttl > MAX_TTL ? 0 : ttl;
}
