import { setTimeout as sleep } from 'node:timers/promises';
import { mapAhead } from './ahead.js';

it('gives results in order, with the next under way', async () => {
  const begun: number[] = [];
  const results = mapAhead([20, 0, 10], (ms) => sleep(ms, begun.push(ms)));
  expect([(await results.next()).value, begun]).toEqual([1, [20, 0]]);
  expect(await Array.fromAsync(results)).toEqual([2, 3]);
});

it('fails at the item that failed, and closes its source', async () => {
  let closed = false;
  function* items() {
    try {
      yield* [1, 2, 3, 4];
    } finally {
      closed = true;
    }
  }
  const results = mapAhead(items(), async (item) => (item === 2 ? Promise.reject(new Error('two')) : item));
  expect((await results.next()).value).toBe(1);
  await expect(results.next()).rejects.toThrow('two');
  expect(closed).toBe(true);
});
