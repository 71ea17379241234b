// The zone of a name is roughly its registrable domain. Rows store a hash of it, by which Citus places them, and
// writers lock a bucket of it. This rule is part of the schema: changing it would lose rows on a cluster. That is why it
// does not use the public suffix list. Where it guesses wrong, only the spread of rows over shards suffers.
import { crc32 } from 'node:zlib';
import type { NameKey } from '#net';

/** The labels under which a country's registry commonly registers domains, as in `example.co.uk`. */
const SECOND_LEVELS = /^[a-z]{2}\.(?:ac|co|com|edu|go|gob|gov|govt|mil|ne|net|or|org)\./;
const ZONES = 32_767;

/** A number from 1 to 32,767. */
export function zoneOf(key: NameKey): number {
  return (crc32(key.slice(0, zoneEnd(key) || undefined)) % ZONES) + 1;
}

/** The one zone of a name and everything below it. Undefined for a name above the zones, such as `com`. */
export function zoneOfSubtree(key: NameKey): number | undefined {
  return zoneEnd(key) === 0 ? undefined : zoneOf(key);
}

/** Where the zone ends in a key, or 0 if the key has too few labels. */
function zoneEnd(key: NameKey): number {
  let end = 0;
  for (let labels = labelsInZone(key); labels > 0; labels--) {
    end = key.indexOf('.', end) + 1;
    if (end === 0) break;
  }
  return end;
}

function labelsInZone(key: NameKey): number {
  // Reverse zones are cut at an IPv4 /16 and an IPv6 /32.
  if (key.startsWith('arpa.')) return key.startsWith('arpa.ip6.') ? 10 : 4;
  return SECOND_LEVELS.test(key) ? 3 : 2;
}
