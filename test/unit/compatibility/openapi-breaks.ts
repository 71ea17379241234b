import { missingFrom } from './breaks.js';

/** A request's schema may come to allow more, and a reply's may come to promise more. */
type Direction = 'request' | 'reply';

const JSON_TYPES = ['array', 'boolean', 'integer', 'null', 'number', 'object', 'string'];
const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems'];
const LOWER_BOUNDS = ['minimum', 'minLength', 'minItems'];

/** The ways in which a client of one OpenAPI document would fail against another. */
export function breaksInOpenApi(released: any, current: any): string[] {
  const comparison = new Comparison(released, current);
  return Object.entries<any>(released.paths).flatMap(([path, methods]) =>
    Object.keys(methods).flatMap((method) => {
      const route = `${method.toUpperCase()} ${path}`;
      const now = current.paths[path]?.[method];
      return now ? comparison.operation(methods[method], now, route) : [`${route} is gone`];
    }),
  );
}

class Comparison {
  /** Schemas that are being compared further up, since a company's refers to itself. */
  private readonly open = new Set<object>();

  constructor(
    private readonly released: any,
    private readonly current: any,
  ) {}

  operation(was: any, now: any, route: string): string[] {
    const breaks = ['operationId', 'x-access']
      .filter((key) => was[key] !== now[key])
      .map((key) => `${route} has another ${key}`);
    breaks.push(...this.schema(parametersOf(was), parametersOf(now), 'request', route));
    if (now.requestBody?.required && !was.requestBody?.required) breaks.push(`${route} now needs a body`);
    breaks.push(...this.content(was.requestBody, now.requestBody, 'request', `${route} body`));
    for (const status of Object.keys(was.responses)) {
      const before = resolve(was.responses[status], this.released);
      const after = resolve(now.responses[status], this.current);
      const at = `${route} ${status}`;
      if (!after) breaks.push(`${at} is gone`);
      else breaks.push(...this.content(before, after, 'reply', at));
      for (const header of missingFrom(Object.keys(after?.headers ?? {}), Object.keys(before.headers ?? {})))
        breaks.push(`${at} header ${header} is gone`);
    }
    return breaks;
  }

  private content(was: any, now: any, direction: Direction, at: string): string[] {
    return Object.entries<any>(was?.content ?? {}).flatMap(([type, { schema = {} }]) =>
      now?.content?.[type]
        ? this.schema(schema, now.content[type].schema ?? {}, direction, at)
        : [`${at} as ${type} is gone`],
    );
  }

  private schema(released: any, current: any, direction: Direction, at: string): string[] {
    if (this.open.has(released)) return [];
    const [was, now] = [variantsOf(released, this.released), variantsOf(current, this.current)];
    const [before, after] = [was.flatMap(typesOf), now.flatMap(typesOf)];
    if ((direction === 'request' ? missingFrom(after, before) : missingFrom(before, after)).length > 0)
      return [`${at} was ${wording(before)}, and is now ${wording(after)}`];
    this.open.add(released);
    const breaks = was.flatMap((variant) => {
      const attempts = now
        .filter((candidate) => typesOf(candidate).some((type) => typesOf(variant).includes(type)))
        .map((candidate) => this.variant(variant, candidate, direction, at));
      return attempts.toSorted((a, b) => a.length - b.length)[0] ?? [];
    });
    this.open.delete(released);
    return breaks;
  }

  private variant(was: any, now: any, direction: Direction, at: string): string[] {
    const breaks: string[] = [];
    const [before, after] = [valuesOf(was), valuesOf(now)];
    if (after && (before ? missingFrom(after, before).length > 0 : direction === 'request'))
      breaks.push(`${at} has fewer values`);
    if (direction === 'request') {
      for (const key of missingFrom(was.required, now.required)) breaks.push(`${at} now needs ${key}`);
      if (isNarrower(was, now)) breaks.push(`${at} has narrower limits`);
      if ('default' in was && JSON.stringify(was.default) !== JSON.stringify(now.default))
        breaks.push(`${at} has another default`);
    } else {
      for (const key of missingFrom(now.required, was.required))
        if (now.properties?.[key]) breaks.push(`${at} ${key} may now be missing`);
    }
    for (const [key, schema] of Object.entries(was.properties ?? {})) {
      const kept = now.properties?.[key];
      breaks.push(
        ...(kept ? this.schema(schema, kept, direction, `${at} ${key}`) : [`${at} ${key} is gone`]),
      );
    }
    for (const key of ['items', 'additionalProperties'])
      if (typeof was[key] === 'object' && typeof now[key] === 'object')
        breaks.push(...this.schema(was[key], now[key], direction, at));
    return breaks;
  }
}

function resolve(node: any, document: any): any {
  if (!node?.$ref) return node;
  const [, ...steps] = node.$ref.split('/');
  return steps.reduce((parent: any, step: string) => parent[step], document);
}

/** The alternatives of a schema, none of which is a reference or has alternatives itself. */
function variantsOf(schema: any, document: any): any[] {
  const { anyOf, oneOf, ...own } = resolve(schema, document);
  const alternatives: any[] | undefined = anyOf ?? oneOf;
  if (!alternatives) return [own];
  return alternatives.flatMap((one) => variantsOf(one, document)).map((one) => ({ ...own, ...one }));
}

/** An operation's parameters as the schema of one object. */
function parametersOf({ parameters = [] }: any) {
  const keyOf = (parameter: any) => `${parameter.in} ${parameter.name}`;
  return {
    type: 'object',
    properties: Object.fromEntries(parameters.map((one: any) => [keyOf(one), one.schema])),
    required: parameters.filter((one: any) => one.required).map(keyOf),
  };
}

function typesOf({ type = JSON_TYPES }: any): string[] {
  return [type].flat().flatMap((one) => (one === 'number' ? ['number', 'integer'] : one));
}

const valuesOf = (schema: any): string[] | undefined => ('const' in schema ? [schema.const] : schema.enum);

const wording = (types: string[]) => [...new Set(types)].join(' or ');

function isNarrower(was: any, now: any) {
  return (
    UPPER_BOUNDS.some((key) => now[key] < (was[key] ?? Infinity)) ||
    LOWER_BOUNDS.some((key) => now[key] > (was[key] ?? -Infinity))
  );
}
