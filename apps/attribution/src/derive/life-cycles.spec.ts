import { LifeCycles } from './life-cycles.js';

const cycle = (product: string, number: string, endOfLife: string) => ({
  product,
  cycle: number,
  endOfLife,
  ended: false,
});
const lifeCycles = new LifeCycles(
  [
    cycle('nginx', '1.2', '2013-04-24'),
    cycle('nginx', '1.26', '2099-01-01'),
    cycle('apache-http-server', '2.4', ''),
  ],
  '2025-01-01',
);

it.each([
  ['Nginx', '1.26.1', 'current-version'],
  ['nginx', '1.2.9', 'obsolete-version'],
  ['nginx', '1.2.9 (Ubuntu)', 'possible-backports'],
  ['nginx', '1.20.0', 'unknown'],
  ['nginx', '1', 'incomplete-version'],
  ['nginx', '', 'unknown'],
  ['Apache httpd', '2.4.58', 'current-version'],
  ['OpenSSH', '5.9', 'unknown'],
])('calls %s %s %s', (product, version, status) => {
  expect(lifeCycles.supportOf({ type: 'application', vendor: '', product, version, support: '' })).toBe(
    status,
  );
});
