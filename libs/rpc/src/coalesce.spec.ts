import { setTimeout as sleep } from 'node:timers/promises';
import { OpenRequest } from '#runtime';
import { unhurried } from '#test/waiting';
import { coalesce } from './coalesce.js';

describe('coalesce', () => {
  it('joins the calls of one turn into bounded batches, and gives each caller its own answers', async () => {
    const batches: number[][] = [];
    const double = coalesce<number, number>(async (numbers) => {
      batches.push([...numbers]);
      return numbers.map((number) => number * 2);
    }, 3);
    const answers = await Promise.all(
      [[1, 2], [], [3, 4], [1]].map((numbers) => double(numbers, unhurried())),
    );
    expect(answers).toEqual([[2, 4], [], [6, 8], [2]]);
    expect(batches).toEqual([
      [1, 2, 3],
      [4, 1],
    ]);
  });

  it('cancels a call when the last of its callers leaves, and no sooner', async () => {
    const made = Promise.withResolvers<AbortSignal>();
    const ask = coalesce<number, number>((_, { signal }) => {
      made.resolve(signal);
      return new Promise(() => {});
    }, 10);
    const callers = [unhurried(), unhurried()];
    const outcomes = callers.map((caller) => ask([1], caller).catch(({ kind }) => kind));
    const signal = await made.promise;
    callers[0]!.cancel();
    expect([await outcomes[0], signal.aborted]).toEqual(['cancelled', false]);
    callers[1]!.expire();
    expect([await outcomes[1], signal.aborted]).toEqual(['timeout', true]);
  });

  it('splits a crowd of callers, so that the first are answered while the service works on the rest', async () => {
    const echo = coalesce<number, number>(
      async (numbers) => (numbers.includes(30) ? new Promise(() => {}) : [...numbers]),
      100,
    );
    const answers = Array.from({ length: 31 }, (_, number) => echo([number], new OpenRequest(Infinity)));
    expect(await answers[23]).toEqual([23]);
  });

  it('gathers callers while a call is out, but does not wait for one that hangs', async () => {
    const batches: string[][] = [];
    const echo = coalesce<string, string>(async (words) => {
      batches.push([...words]);
      return words[0] === 'hangs' ? new Promise(() => {}) : [...words];
    }, 10);
    void echo(['hangs'], new OpenRequest(Infinity));
    await new Promise(setImmediate);
    await new Promise(setImmediate);
    expect(await Promise.all([echo(['a'], unhurried()), echo(['b'], unhurried())])).toEqual([['a'], ['b']]);
    expect(batches).toEqual([['hangs'], ['a', 'b']]);
  });

  it('sends the next batch before it answers the callers of the last', async () => {
    const events: string[] = [];
    const echo = coalesce<string, string>((words) => {
      events.push(`sent ${words.join()}`);
      return sleep(5, [...words]);
    }, 10);
    const first = echo(['a'], unhurried()).then(() => events.push('answered a'));
    await new Promise(setImmediate);
    await Promise.all([first, echo(['b'], unhurried())]);
    expect(events).toEqual(['sent a', 'sent b', 'answered a']);
  });

  it("does not let one caller's deadline fail another", async () => {
    const slow = coalesce<string, string>((words, { signal }) => sleep(50, [...words], { signal }), 10);
    const [hurried, patient] = await Promise.allSettled([
      slow(['a'], new OpenRequest(Date.now())),
      slow(['b'], unhurried()),
    ]);
    expect(hurried).toMatchObject({ reason: { kind: 'timeout' } });
    expect(patient).toMatchObject({ value: ['b'] });
  });
});
