import { PrefixMap } from './prefix-map.js';

it('keeps apart addresses and prefixes that start at the same place, and makes each value once', () => {
  const keys = [
    '0.0.0.0',
    '0.0.0.0/0',
    '0.0.0.0/32',
    '::',
    '::/0',
    '192.0.2.0/24',
    '192.0.2.0/25',
    '64.0.2.0/24',
  ];
  const map = new PrefixMap<number>();
  let made = 0;
  const values = [...keys, ...keys].map((key) => map.obtain(key, () => made++));
  expect(values).toEqual([...keys.keys(), ...keys.keys()]);
});
