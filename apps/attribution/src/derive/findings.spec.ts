import { findingsOf } from './findings.js';

it.each([
  ['192.0.2.1', ['Listed by bogons']],
  ['10.0.0.1', []],
  ['0.0.0.0', []],
  ['255.255.255.255', []],
  ['224.0.0.1', []],
  ['::', []],
])('makes of a listing of %s the findings %j', (address, titles) => {
  const listings = [{ feed: 'bogons', current: true, firstSeen: 1, lastSeen: 2 }];
  const evidence: any = { addresses: new Map([[address, { listings }]]), names: [], ports: [], results: [] };
  const infrastructure: any = { ofAddress: () => [] };
  expect(findingsOf(infrastructure, evidence, 3).map(({ title }) => title)).toEqual(titles);
});
