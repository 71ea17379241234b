import fc from 'fast-check';
import { addressOf, contains, parseAddress, parsePrefix, prefixAround, splitRange, WIDTH } from '#net';
import { RangeTableBuilder } from './range-table.js';

const SPAN = 256;
const offset = fc.nat(SPAN - 1);
const someRanges = fc
  .array(fc.tuple(offset, fc.oneof(fc.nat(3), offset), fc.integer({ min: 1, max: 4 })), {
    maxLength: 90,
    size: 'max',
  })
  .map((ranges) =>
    ranges
      .map(([first, size, value]) => ({ first, last: Math.min(first + size, SPAN - 1), value }))
      .sort((a, b) => a.first - b.first),
  );

// The two ends of each family, and a place where the high half of an IPv6 address changes.
describe.each([
  [4, 0n],
  [4, 2n ** 32n - 256n],
  [6, 2n ** 64n - 128n],
  [6, 2n ** 128n - 256n],
] as const)('overlapping IPv%d ranges from %s', (family, base) => {
  test('answer as a scan for the narrowest range does', () => {
    const property = fc.property(someRanges, offset, fc.nat(7), (ranges, asked, hostBits) => {
      const builder = new RangeTableBuilder(family);
      for (const { first, last, value } of ranges)
        builder.add(base + BigInt(first), base + BigInt(last), value);
      const table = builder.build();
      const bySize = ranges.toSorted((a, b) => a.last - a.first - (b.last - b.first));
      const winners = Array.from({ length: SPAN }, (_, at) =>
        bySize.find(({ first, last }) => first <= at && at <= last),
      );
      const address = addressOf(family, base + BigInt(asked));

      const winner = winners[asked];
      let [first, last] = [asked, asked];
      while (winner && winners[first - 1] === winner) first--;
      while (winner && winners[last + 1] === winner) last++;
      const block = splitRange(family, base + BigInt(first), base + BigInt(last)).find((part) =>
        contains(part, address),
      );
      expect(table.blockAround(address)).toEqual(winner && { prefix: block, value: winner.value });

      const prefix = prefixAround(address, WIDTH[family] - hostBits);
      const from = Number(prefix.first - base);
      const inside = winners.slice(from, from + 2 ** hostBits).flatMap((range) => range?.value ?? []);
      const [commonest] = [...Map.groupBy(inside, (value) => value)].sort(
        (a, b) => b[1].length - a[1].length,
      );
      expect(table.commonestIn(prefix)).toBe(commonest?.[0]);
    });
    fc.assert(property, { seed: 6890, numRuns: 300 });
  });
});

test('a prefix over many ranges has the same value each time that it is asked', () => {
  const builder = new RangeTableBuilder(4);
  const { bits } = parseAddress('192.0.2.0');
  for (let host = 0n; host < 256n; host++) builder.add(bits + host, bits + host, host % 3n === 0n ? 1 : 2);
  const table = builder.build();
  const prefix = parsePrefix('192.0.2.0/24');
  expect([table.commonestIn(prefix), table.commonestIn(prefix)]).toEqual([2, 2]);
});

test('ranges out of order are refused', () => {
  const builder = new RangeTableBuilder(4);
  builder.add(10n, 20n, 1);
  expect(() => builder.add(5n, 6n, 1)).toThrow('out of order');
});
