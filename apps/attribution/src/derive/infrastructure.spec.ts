import { addressesByCountry } from './infrastructure.js';

it('counts each address once, under the most specific prefix that knows its country', () => {
  const networks = [
    '192.0.2.0/24 NL',
    '192.0.2.0/24 NL',
    '192.0.2.0/26 DE',
    '192.0.2.0/30 ',
    '192.0.2.128/25 ',
    '198.51.100.0/31 ',
    '2001:db8::/32 NL',
  ];
  const counts = addressesByCountry(
    networks.map((row) => ({ value: row.split(' ')[0]!, country: row.split(' ')[1]! })),
  );
  expect(Object.fromEntries(counts)).toEqual({ NL: 192, DE: 64, '': 2 });
});
