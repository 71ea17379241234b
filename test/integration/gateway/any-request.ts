import fc, { type Arbitrary } from 'fast-check';
import { FILES, HEADERS, oddNumber, oddText, OPEN_KEYS, shapeless, URLS, usualFor } from './leaves.js';

export interface AnyRequest {
  path: string;
  query: [name: string, value: unknown][];
  headers: Record<string, string>;
  body: string | undefined;
}

const mostly = (usual: Arbitrary<any>, odd: Arbitrary<any>, weight = 3) =>
  fc.oneof({ weight, arbitrary: usual }, { weight: 1, arbitrary: odd });

/** Percent-encodes any value. A lone surrogate goes as the bytes that a careless client would send. */
export function encoded(value: unknown) {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  if (text === '%zz') return text;
  return text.isWellFormed()
    ? encodeURIComponent(text)
    : `${encodeURIComponent(text.toWellFormed())}%ED%A0%80`;
}

const headerValue = (value: unknown) =>
  Buffer.from(typeof value === 'string' ? value : JSON.stringify(value))
    .toString('latin1')
    .replace(/[^\t -~\x80-\xff]/g, ' ');

/** Requests for one operation of an OpenAPI document. `known` gives the real IDs that a parameter could take. */
export function anyRequest(
  document: any,
  path: string,
  operation: any,
  known: (name: string) => string[],
): Arbitrary<AnyRequest> {
  function valueOf(name: string, schema: any, depth = 0): Arbitrary<any> {
    if (/url|webhook/.test(name)) return mostly(fc.constantFrom(...known('url')), fc.constantFrom(...URLS));
    // The recommended sources are real organisations' servers.
    if (name === 'recommended') return fc.constantFrom(false, null, 'no');
    if (depth > 5) return shapeless;
    if (schema.$ref)
      return valueOf(name, document.components.schemas[schema.$ref.split('/').at(-1)], depth + 1);
    const options = schema.anyOf ?? schema.oneOf;
    if (options) return fc.oneof(...options.map((option: any) => valueOf(name, option, depth)));
    const [type] = [schema.type].flat();
    if (type === 'null') return fc.constant(null);
    if (type === 'object') return objectOf(schema, depth);
    if (type === 'array')
      return mostly(fc.array(valueOf(name, schema.items ?? {}, depth + 1), { maxLength: 3 }), shapeless, 12);
    if (type === 'boolean') return mostly(fc.boolean(), shapeless, 8);
    const isNumber = type === 'integer' || type === 'number';
    const usual = schema.enum ?? (known(name).length > 0 ? known(name) : usualFor(name));
    const odd = mostly(isNumber ? oddNumber : oddText, shapeless, 6);
    if (usual) return mostly(fc.constantFrom(...usual), odd);
    return mostly(isNumber ? fc.integer({ min: 1, max: 9 }) : fc.nat(99).map((n) => `word${n}`), odd, 1);
  }

  /** All that is required and a few of the rest, since one bad value hides those after it. */
  function someOf(values: Record<string, Arbitrary<any>>, required: string[]): Arbitrary<[string, any][]> {
    const optional = Object.keys(values).filter((name) => !required.includes(name));
    return fc
      .subarray(optional, { maxLength: Math.min(optional.length, 3) })
      .chain((chosen) =>
        fc.tuple(...[...required, ...chosen].map((name) => fc.tuple(fc.constant(name), values[name]!))),
      );
  }

  function objectOf({ properties = {}, required = [], additionalProperties }: any, depth: number) {
    const open = additionalProperties?.anyOf ? OPEN_KEYS : [];
    const schemas = { ...properties, ...Object.fromEntries(open.map((name) => [name, { type: 'string' }])) };
    const values = Object.keys(schemas).map((name) => [name, valueOf(name, schemas[name], depth + 1)]);
    return someOf(Object.fromEntries(values), [...required, ...open.slice(0, 1)]).map(Object.fromEntries);
  }

  function parametersIn(place: string) {
    const parameters = operation.parameters.filter((one: any) => one.in === place);
    return someOf(
      Object.fromEntries(parameters.map(({ name, schema }: any) => [name, valueOf(name, schema)])),
      parameters.filter((one: any) => one.required).map((one: any) => one.name),
    );
  }

  function bodies(): Arbitrary<string | undefined> {
    const content = operation.requestBody?.content;
    const junk = fc.oneof(
      oddText,
      shapeless.map((value) => JSON.stringify(value)),
    );
    if (!content) return mostly(fc.constant(undefined), junk, 15);
    if (!content['application/json'])
      return fc.tuple(fc.constantFrom(...FILES), oddText).map(([file, text]) => file(text));
    const shaped = valueOf('', content['application/json'].schema).map((value) => JSON.stringify(value));
    return mostly(shaped, junk, 8);
  }

  const stray = fc.tuple(oddText, oddText).map((pair) => [pair]);
  const anyHeader = fc
    .constantFrom(...Object.keys(HEADERS), 'accept', 'accept', 'accept')
    .chain((name) => mostly(fc.constantFrom(...HEADERS[name]!), oddText, 1).map((value) => [[name, value]]));
  return fc
    .record({
      parts: parametersIn('path'),
      query: parametersIn('query'),
      repeats: mostly(fc.constant([]), parametersIn('query'), 8),
      strays: mostly(fc.constant([]), stray, 12),
      declared: parametersIn('header'),
      others: mostly(fc.constant([]), anyHeader, 2),
      body: bodies(),
    })
    .map(({ parts, query, repeats, strays, declared, others, body }) => ({
      path: parts.reduce((text, [name, value]) => text.replace(`{${name}}`, () => encoded(value)), path),
      query: [...query, ...repeats, ...strays].flatMap(([name, value]) =>
        [value].flat().map((item): [string, unknown] => [name, item]),
      ),
      headers: Object.fromEntries(
        [...declared, ...others].map(([name, value]) => [name, headerValue(value)]),
      ),
      body,
    }));
}

/** A real cursor, and copies with odd text in place of a part of it, before and after its encoding. */
export function cursorsNear(cursor: string): Arbitrary<string> {
  const spliced = (text: string) =>
    fc
      .tuple(fc.nat(text.length), fc.nat(3), oddText)
      .map(([at, length, odd]) => text.slice(0, at) + odd + text.slice(at + length));
  const decoded = Buffer.from(cursor, 'base64url').toString();
  return fc.oneof(
    fc.constant(cursor),
    spliced(cursor),
    spliced(decoded).map((text) => Buffer.from(text).toString('base64url')),
  );
}
