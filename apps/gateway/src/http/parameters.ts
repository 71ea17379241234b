import { z } from 'zod';
import {
  type PathParameter,
  type RawParameters,
  type RouteDefinition,
  type RouteName,
  ROUTES,
  type Routes,
  type SchemaOf,
} from '#api';
import { Malformed, quote } from '#net';
import { Failure } from '#runtime';
import { jsonBodyOf } from './body.js';
import type { Exchange } from './exchange.js';

/** A part for which the route has no schema is undefined. */
type OutputOf<Schema> = [Schema] extends [never] ? undefined : z.output<Schema>;

/** A route's request after parsing, as its handler receives it. */
export interface Input<Name extends RouteName> {
  readonly path: {
    readonly [Key in Exclude<PathParameter<Name>, 'length'>]: Routes[Name] extends {
      path: Record<Key, (text: string) => infer Parsed>;
    }
      ? Parsed
      : string;
  };
  readonly query: OutputOf<SchemaOf<Name, 'query'>>;
  readonly headers: OutputOf<SchemaOf<Name, 'headers'>>;
  readonly body: OutputOf<SchemaOf<Name, 'body'>>;
}

/** Parses the parts of one request with its route's schemas. Each part throws at its first wrong parameter. */
export class RequestParser<Name extends RouteName> {
  readonly raw: RawParameters;
  private readonly route: RouteDefinition;

  constructor(
    name: Name,
    readonly exchange: Exchange,
  ) {
    const { params, query } = exchange.request;
    this.route = ROUTES[name];
    this.raw = {
      path: withLengthJoined(params as RawParameters['path']),
      query: query as RawParameters['query'],
    };
    // From here on, an error can say what the request was for.
    const { action, echo } = this.route;
    exchange.action = action;
    exchange.echo(echo ? echo(this.raw) : this.raw.path);
  }

  /** Parses every part in the usual order. The body comes last, so that it is not read for a request that is wrong. */
  async all(): Promise<Input<Name>> {
    const schema = this.route.body;
    const parts = { path: this.path(), query: this.query(), headers: this.headers() };
    const body =
      typeof schema === 'object' ? parseParameters(schema, await jsonBodyOf(this.exchange)) : undefined;
    return { ...parts, body } as Input<Name>;
  }

  path(): Input<Name>['path'] {
    const parsed: Record<string, unknown> = { ...this.raw.path };
    for (const [name, parse] of Object.entries(this.route.path ?? {})) {
      const text = this.raw.path[name]!;
      try {
        parsed[name] = parse(text);
      } catch (error) {
        throw error instanceof Malformed ? new BadValue(undefined, text, error.message) : error;
      }
    }
    return parsed as Input<Name>['path'];
  }

  query(): Input<Name>['query'] {
    const { query: schema, ignoresEmptyParameters } = this.route;
    const sent = ignoresEmptyParameters ? withoutEmptyValues(this.raw.query) : this.raw.query;
    return (schema && parseParameters(schema, sent)) as Input<Name>['query'];
  }

  headers(): Input<Name>['headers'] {
    const schema = this.route.headers;
    return (schema && parseParameters(schema, this.exchange.request.headers)) as Input<Name>['headers'];
  }
}

/** A parameter that the route does not have. */
export class UnknownParameter extends Failure {
  constructor(
    readonly parameter: string,
    readonly valid: string[],
  ) {
    super('invalid', `${quote(parameter)} is not a parameter of this route`);
  }
}

/** A value that a parameter cannot take. `parameter` is undefined for a value in the path. */
export class BadValue extends Failure {
  constructor(
    readonly parameter: string | undefined,
    readonly value: unknown,
    complaint: string,
  ) {
    super('invalid', parameter === undefined ? complaint : `${parameter}: ${complaint}`);
  }
}

/** Checks a query string or a body against the schema of an object, and throws at the first wrong parameter. */
export function parseParameters<Parsed>(schema: z.ZodType<Parsed>, input: unknown): Parsed {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const { issues } = result.error;
  const unknown = issues.find((issue) => issue.code === 'unrecognized_keys');
  if (unknown) throw new UnknownParameter(unknown.keys[0] ?? '', namesIn(schema));
  const { path, message } = issues[0]!;
  // For a list, the error names and echoes the item at fault rather than the whole list.
  const value = path.reduce(
    (outer, step) => (outer as Record<PropertyKey, unknown> | undefined)?.[step],
    input,
  );
  const given = (input as Record<PropertyKey, unknown>)[path[0]!];
  if (Array.isArray(given))
    throw new BadValue(z.core.toDotPath(path), path.length > 1 ? value : undefined, message);
  throw new BadValue(String(path[0]), given, message);
}

function namesIn(schema: z.core.$ZodType): string[] {
  if (schema instanceof z.ZodPipe) return namesIn(schema.in);
  return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
}

/** The router splits a CIDR at its slash, into a parameter and a `length`. This puts the two together again. */
function withLengthJoined(path: RawParameters['path']): RawParameters['path'] {
  const { length, ...others } = path;
  if (length === undefined) return others;
  const last = Object.keys(others).at(-1)!;
  return { ...others, [last]: `${others[last]}/${length}` };
}

function withoutEmptyValues(query: RawParameters['query']): RawParameters['query'] {
  return Object.fromEntries(
    Object.entries(query).flatMap(([name, sent]) => {
      const values = [sent].flat().filter(Boolean);
      return values.length === 0 ? [] : [[name, values.length > 1 ? values : values[0]!] as const];
    }),
  );
}
