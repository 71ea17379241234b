import type { z } from 'zod';
import type { Content } from './values.js';

/** The headings of the OpenAPI document. */
export const AREAS = {
  Subdomains: 'The names below a domain, and looking outside for more.',
  Networks: 'Addresses, prefixes, autonomous systems and blocklists.',
  'DNS records': 'Stored records and certificates.',
  'Passive DNS': "mnemonic's API and the Common Output Format.",
  Teams: 'The directory of incident response teams.',
  Companies: 'Companies, their assets, and the evidence for each.',
  Watches: 'Domains and prefixes that are watched, and what happened to them.',
  Imports: 'Files, the sources that they are fetched from, and taking data back.',
  Keys: 'API keys and their quotas.',
  Server: 'Health, metrics, the console and this document.',
  Aliases: 'The routes above, at the other paths that existing clients use.',
} as const;

/** A request's path and query string before they are parsed. */
export interface RawParameters {
  readonly path: Readonly<Record<string, string>>;
  readonly query: Readonly<Record<string, string | string[]>>;
}

/** All that is public about a route. The gateway, the OpenAPI document and the client's types are made from it. */
export interface RouteDefinition {
  /** OpenAPI's `operationId`. Generated clients name their methods after it, so it never changes. */
  readonly id: string;
  readonly area: keyof typeof AREAS;
  readonly summary: string;
  /** What the summary and the schemas leave unsaid. */
  readonly notes?: string;
  /**
   * `open` is neither authenticated nor metered, and `anonymous` needs no key but uses quota. The three roles need a
   * key of at least that role. `operator` needs an admin key that is bound to no customer.
   */
  readonly access: 'open' | 'anonymous' | 'reader' | 'writer' | 'admin' | 'operator';
  /** Other paths that lead to the same handler. */
  readonly aliases?: readonly string[];

  /** The `query.action` of an envelope. A route that answers with an envelope must have one. */
  readonly action?: string;
  /**
   * The `query.parameters` of an envelope or an error, until the handler calls `exchange.echo`. By default they are
   * the path's parameters as they were sent. Undefined leaves `query` out.
   */
  readonly echo?: (sent: RawParameters) => Readonly<Record<string, unknown>> | undefined;

  /**
   * Parsers for the path's parameters. One with no parser stays text. A `{length}` is joined to the parameter before
   * it, so that the slash of a CIDR need not be escaped.
   */
  readonly path?: Readonly<Record<string, (text: string) => unknown>>;
  readonly query?: z.ZodType;
  /** Treats `?name=` as if the parameter had not been sent. */
  readonly ignoresEmptyParameters?: boolean;
  readonly headers?: z.ZodType;
  /** A JSON object, or a file that the handler reads as it arrives. */
  readonly body?: z.ZodType | 'file';

  /** The status of success, where it is not 200. */
  readonly status?: number;
  /** Other statuses that are no error, with what each means. */
  readonly otherStatuses?: Readonly<Record<number, string>>;
  readonly reply?: Content;
}

/** Routes by their method and path, such as `GET /v1/keys/{id}`. */
export type RouteTable = Readonly<
  Record<`${'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS'} /${string}`, RouteDefinition>
>;

/** An `echo` for a route whose path may hold a secret that was sent by mistake. */
export const echoNothing = (): Record<string, never> => ({});
