import { parentDomainOf } from './public-suffix.js';

it.each([
  ['www.example.com', 'example.com'],
  ['*.example.co.uk', 'example.co.uk'],
  ['a._tcp.-1.example.com', '_tcp.-1.example.com'],
  ['www.labs.example', 'labs.example'],
  ['someone.github.io', 'github.io'],
  ['example.co.uk', undefined],
  ['example.xn--55qx5d.cn', undefined],
  ['example.com', undefined],
  ['com', undefined],
])('the parent domain of %s is %s', (name, parent) => {
  expect(parentDomainOf(name)).toBe(parent);
});
