import { keyOf, parseName } from '#net';
import { zoneOf, zoneOfSubtree } from './zone.js';

const key = (name: string) => keyOf(parseName(name));

// Stored rows hold these numbers, so no release may change them.
it.each([
  ['example.com', 'a.b.example.com', 6255],
  ['example.co.uk', 'www.example.co.uk', 32637],
  ['0.192.in-addr.arpa', '1.2.0.192.in-addr.arpa', 24318],
])('puts %s and %s in zone %i', (domain, below, zone) => {
  expect([zoneOf(key(domain)), zoneOf(key(below)), zoneOfSubtree(key(domain))]).toEqual([zone, zone, zone]);
});

it.each(['com', 'co.uk', '192.in-addr.arpa'])('has no one zone for all that is below %s', (name) => {
  expect(zoneOfSubtree(key(name))).toBeUndefined();
});
