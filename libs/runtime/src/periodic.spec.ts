import { Failure } from './failure.js';
import { log } from './log.js';
import { Periodic } from './periodic.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

it.each([
  ['a service that is missing, once the start-up is over', new Failure('unavailable', 'down'), 0],
  ['any other failure at once', new Error('down'), 1],
])('warns only once of %s', async (_, error, early) => {
  const warn = vi.spyOn(log, 'warn');
  const chore = new Periodic('the chore', 1000, () => Promise.reject(error)).start();
  await vi.advanceTimersByTimeAsync(5000);
  expect([chore.failing, warn.mock.calls.length]).toEqual([true, early]);
  await vi.advanceTimersByTimeAsync(60_000);
  chore.stop();
  expect(warn.mock.calls).toEqual([['the chore failed: down']]);
});
