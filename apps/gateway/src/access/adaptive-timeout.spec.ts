import { AdaptiveTimeout } from './adaptive-timeout.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function timesOutAfter(idleTime: () => number) {
  const startedAt = Date.now();
  let timedOutAt = NaN;
  using _ = new AdaptiveTimeout(250, () => (timedOutAt = Date.now()), idleTime);
  vi.advanceTimersByTime(5000);
  return timedOutAt - startedAt;
}

it('lasts its time on a machine with a core to spare', () => {
  expect(timesOutAfter(() => Date.now())).toBeCloseTo(250, -1);
});

it('lasts longer on a saturated machine, but under three times as long', () => {
  expect(timesOutAfter(() => 0)).toBeGreaterThanOrEqual(700);
  expect(timesOutAfter(() => 0)).toBeLessThan(750);
});
