import { Patience } from './patience.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function spentAfter(idleTime: () => number) {
  const startedAt = Date.now();
  let spentAt = NaN;
  using _ = new Patience(250, () => (spentAt = Date.now()), idleTime);
  vi.advanceTimersByTime(5000);
  return spentAt - startedAt;
}

it('lasts its time on a machine with a core to spare', () => {
  expect(spentAfter(() => Date.now())).toBeCloseTo(250, -1);
});

it('lasts longer on a saturated machine, but under three times as long', () => {
  expect(spentAfter(() => 0)).toBeGreaterThanOrEqual(700);
  expect(spentAfter(() => 0)).toBeLessThan(750);
});
