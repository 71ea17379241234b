import fc from 'fast-check';
import {
  ancestryOf,
  keyOf,
  nameOf,
  parseDomain,
  parseName,
  parseNameOrRoot,
  subtreeEnd,
  wildcardKeyOf,
  withoutWildcard,
} from './index.js';

const SEEDED = { seed: 20_240_301, numRuns: 2000 };
// A small alphabet makes near misses likely: shared prefixes, and the characters on either side of the dot.
const label = fc.string({ unit: fc.constantFrom('a', 'b', '-', '_', '0'), minLength: 1, maxLength: 2 });
const name = fc
  .tuple(fc.array(label, { maxLength: 3 }), fc.constantFrom('a', 'ab', 'a-'))
  .map(([labels, top]) => parseName([...labels, top].join('.')));

describe('parseName', () => {
  it.each([
    ['wWw.Example.COM.', 'www.example.com'],
    ['_sip._tcp.example.com', '_sip._tcp.example.com'],
    ['-1.example.com', '-1.example.com'],
    ['185-.example.com', '185-.example.com'],
    [`${'a.'.repeat(95)}example.com`, `${'a.'.repeat(95)}example.com`],
    ['Bücher.example', 'xn--bcher-kva.example'],
    ['*.bücher。example.', '*.xn--bcher-kva.example'],
    ['XN--LS8H.example', 'xn--ls8h.example'],
    ['1.0/25.2.0.192.in-addr.arpa.', '1.0/25.2.0.192.in-addr.arpa'],
    ['gov', 'gov'],
  ])('reads %s', (text, expected) => expect(parseName(text)).toBe(expected));

  it.each([
    ['%3Awww.example.com', 'contains "%"'],
    ['a..example.com', 'empty label'],
    ['.example.com', 'empty label'],
    ['example.com..', 'empty label'],
    ['a/b.example', 'contains "/"'],
    ['ü/b.example', 'contains "/"'],
    ['bob@mail.example.com', 'contains "@"'],
    ['a.example.com\n', 'contains "\\n"'],
    ['b\ufffdcher.example', 'international'],
    ['1.2.3', 'number'],
    ['１.2.3', 'number'],
    ['192.0.2.1', 'number'],
    ['69', 'number'],
    ['a.*.example.com', 'first label'],
    ['*', 'first label'],
    [`${'a'.repeat(64)}.example`, 'longer than 63'],
    [`${'a.'.repeat(124)}example`, 'longer than 253'],
    ['', 'empty'],
    ['.', 'empty'],
  ])('refuses %j', (text, reason) => expect(() => parseName(text)).toThrow(reason));

  it('refuses a wildcard as a domain', () => expect(() => parseDomain('*.example.com')).toThrow('wildcard'));

  it('keeps control characters out of its message', () => {
    expect(() => parseName('\u001b[2J\u009b')).toThrow('"\\u001b[2J\\u009b"');
  });

  it('gives one name for every case and trailing dot', () => {
    const spelling = name.chain((plain) =>
      fc.tuple(fc.constant(plain), fc.mixedCase(fc.constantFrom<string>(plain, `${plain}.`))),
    );
    fc.assert(
      fc.property(spelling, ([plain, spelt]) => void expect(parseName(spelt)).toBe(plain)),
      SEEDED,
    );
  });
});

describe('name keys', () => {
  it('reverses labels and closes with a dot', () =>
    expect(keyOf(parseName('www.example.com'))).toBe('com.example.www.'));

  it('round-trips every name, and the root', () => {
    fc.assert(
      fc.property(name, (plain) => void expect(nameOf(keyOf(plain))).toBe(plain)),
      SEEDED,
    );
    expect(nameOf(keyOf(parseNameOrRoot('.')))).toBe('.');
  });

  it('puts exactly the names below a domain in its range', () => {
    fc.assert(
      fc.property(name, name, (domain, other) => {
        const inRange = keyOf(other) > keyOf(domain) && keyOf(other) < subtreeEnd(keyOf(domain));
        expect(inRange).toBe(other.endsWith(`.${domain}`));
        expect(ancestryOf(keyOf(other)).includes(keyOf(domain))).toBe(inRange || other === domain);
      }),
      SEEDED,
    );
  });

  it('puts nothing between a name and its wildcard', () => {
    fc.assert(
      fc.property(name, name, (domain, other) => {
        const wildcard = wildcardKeyOf(keyOf(domain));
        expect(keyOf(other) > keyOf(domain) && keyOf(other) < wildcard).toBe(false);
        expect(withoutWildcard(wildcard)).toBe(keyOf(domain));
      }),
      SEEDED,
    );
  });
});
