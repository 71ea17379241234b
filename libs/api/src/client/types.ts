// The types that a route's name gives to a call and to its reply.
import type { z } from 'zod';
import type { JsonOf, LineOf, MediaTypeOf, PathParameter, RouteName, Routes, SchemaOf } from '../routes.js';
import type { Upload } from './transport.js';

export type { RouteName };

/** An object with one key, which may be left out if nothing in its value is required, and must be if it is `never`. */
type Part<Key extends string, Value> = [Value] extends [never]
  ? { readonly [K in Key]?: never }
  : Record<never, never> extends Value
    ? { readonly [K in Key]?: Value }
    : { readonly [K in Key]: Value };

type PathOf<Name> = [PathParameter<Name>] extends [never]
  ? never
  : Record<PathParameter<Name>, string | number>;

type CallWithout<Name extends RouteName, Omitted> = Name extends unknown
  ? Part<'path', PathOf<Name>> &
      Part<'query', Without<z.input<SchemaOf<Name, 'query'>>, Omitted>> &
      Part<'headers', z.input<SchemaOf<Name, 'headers'>>> &
      Part<'body', z.input<SchemaOf<Name, 'body'>>> &
      (Routes[Name] extends { body: 'file' } ? { readonly file: Upload } : { readonly file?: never }) & {
        readonly signal?: AbortSignal;
      }
  : never;

type Without<Query, Omitted> = { [Key in keyof Query as Exclude<Key, Omitted>]: Query[Key] };

/** The parameters that would give a reply another shape than its type has. */
type Reshaping<Name extends RouteName> =
  'fields' | 'callback' | ('text/csv' extends MediaTypeOf<Name> ? 'format' : never);

/** What is sent to a route whose reply the client parses. */
export type Call<Name extends RouteName> = CallWithout<Name, Reshaping<Name>>;

/** What is sent to a route whose reply the caller reads as bytes, and so may ask for in any shape. */
export type RawCall<Name extends RouteName> = CallWithout<Name, never> & {
  readonly accept?: MediaTypeOf<Name>;
};

/** A call as the rest of an argument list. It can be left out where the route needs nothing. */
export type CallArguments<ItsCall> =
  Record<never, never> extends ItsCall ? [call?: ItsCall] : [call: ItsCall];

/** A reply in which every record has all its keys, as it has when `fields` is not sent. */
type Whole<Value> = Value extends object
  ? '~whole' extends keyof Value
    ? string extends keyof Value
      ? Value
      : NonNullable<Value['~whole']>
    : { [Key in keyof Value]: Whole<Value[Key]> }
  : Value;

/** A route's JSON reply. It is undefined for a route that answers with no content. */
export type Reply<Name extends RouteName> = [JsonOf<Name>] extends [never] ? undefined : Whole<JsonOf<Name>>;

/** One of the `data.records` of a route's reply. */
export type RecordOf<Name extends RouteName> =
  Reply<Name> extends { data: { records: (infer Item)[] } } ? Item : never;

/** A line of a route's NDJSON reply. */
export type Line<Name extends RouteName> = Whole<LineOf<Name>>;

export type StreamedRecord<Name extends RouteName> = Exclude<Line<Name>, { _meta: unknown }>;

export type StreamMeta<Name extends RouteName> =
  Extract<Line<Name>, { _meta: { complete: true } }> extends { _meta: infer Meta } ? Meta : never;

type RoutesWhere<Table> = {
  [Name in keyof Table]: [Table[Name]] extends [never] ? never : Name;
}[keyof Table];

/** The routes that answer with JSON, or with nothing. */
export type JsonRoute = RoutesWhere<{
  [Name in RouteName]: [MediaTypeOf<Name>] extends [never] ? true : JsonOf<Name>;
}>;

export type EnvelopeRoute = RoutesWhere<{ [Name in RouteName]: Extract<JsonOf<Name>, { _meta: unknown }> }>;

export type LinesRoute = RoutesWhere<{ [Name in RouteName]: LineOf<Name> }>;

/** The routes whose NDJSON ends with a line that says whether it is complete. */
export type StreamRoute = RoutesWhere<{ [Name in RouteName]: Extract<LineOf<Name>, { _meta: unknown }> }>;
