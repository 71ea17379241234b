import type { Envelope, ErrorDetails } from '../envelope.js';
import { ApiError, ConnectionError, parseRetryAfter } from './errors.js';
import { fetchTransport, type HttpResponse, type Transport, type Upload } from './transport.js';
import type {
  Call,
  CallArguments,
  EnvelopeRoute,
  JsonRoute,
  Line,
  LinesRoute,
  RawCall,
  RecordOf,
  Reply,
  RouteName,
  StreamedRecord,
  StreamMeta,
  StreamRoute,
} from './types.js';

export interface ClientOptions {
  /** Where the gateway is, such as `http://127.0.0.1:8080`. */
  readonly url: string;
  /** An API key. Without one, calls are anonymous. */
  readonly key?: string | undefined;
  /** Sends requests in place of `fetch`. */
  readonly transport?: Transport;
}

type Scalar = string | number | boolean;
type Parameters = Readonly<Record<string, Scalar | readonly Scalar[] | undefined>>;

/** A call to any route. The public methods narrow it by the route's name. */
interface AnyCall {
  readonly path?: Readonly<Record<string, string | number>>;
  readonly query?: Parameters;
  readonly headers?: Parameters;
  readonly body?: object;
  readonly file?: Upload;
  readonly accept?: string;
  readonly signal?: AbortSignal;
}

interface LastLine<Meta> {
  readonly _meta: Meta & { readonly complete: boolean };
  readonly error?: ErrorDetails;
}

/**
 * A client of the HTTP API. Each method takes a route, such as `GET /v1/ip/{address}`, which decides the types of the
 * call and of the reply. A refusal throws an ApiError, and a missing or broken reply a ConnectionError.
 */
export class Client {
  constructor(private readonly options: ClientOptions) {}

  /** Gives a route's JSON reply. */
  async request<Name extends JsonRoute>(
    route: Name,
    ...[call]: CallArguments<Call<Name>>
  ): Promise<Reply<Name>> {
    return (await this.json(route, call as AnyCall)) as Reply<Name>;
  }

  /** Gives each page of a reply in turn, by following `_meta.next_cursor`. A page is asked for only when it is needed. */
  pages<Name extends EnvelopeRoute>(
    route: Name,
    ...[call]: CallArguments<Call<Name>>
  ): AsyncGenerator<Reply<Name>> {
    return this.envelopes(route, call as AnyCall) as AsyncGenerator<Reply<Name>>;
  }

  /** Gives the records of all the pages. */
  async records<Name extends EnvelopeRoute>(
    route: Name,
    ...[call]: CallArguments<Call<Name>>
  ): Promise<RecordOf<Name>[]> {
    const pages: unknown[][] = [];
    for await (const { data } of this.envelopes(route, call as AnyCall)) pages.push(data.records);
    return pages.flat() as RecordOf<Name>[];
  }

  /** Gives the first page alone. Unlike `request`, it checks that the reply is an envelope. */
  async page<Name extends EnvelopeRoute>(
    route: Name,
    ...[call]: CallArguments<Call<Name>>
  ): Promise<Reply<Name>> {
    return (await this.envelope(route, call as AnyCall)) as Reply<Name>;
  }

  /** Gives the record of a route that answers with one. */
  async record<Name extends EnvelopeRoute>(
    route: Name,
    ...[call]: CallArguments<Call<Name>>
  ): Promise<RecordOf<Name>> {
    const [record] = (await this.envelope(route, call as AnyCall)).data.records;
    if (record === undefined) throw new RangeError(`the reply of ${route} has no record`);
    return record as RecordOf<Name>;
  }

  /** Streams the records of a route whose last line says whether the stream is complete. */
  stream<Name extends StreamRoute>(
    route: Name,
    ...[call]: CallArguments<Call<Name>>
  ): RecordStream<StreamedRecord<Name>, StreamMeta<Name>> {
    return new RecordStream(this.lineBatches(route, call as AnyCall));
  }

  /** Streams the lines of an NDJSON reply, each parsed. */
  async *lines<Name extends LinesRoute>(
    route: Name,
    ...[call]: CallArguments<Call<Name>>
  ): AsyncGenerator<Line<Name>> {
    for await (const batch of this.lineBatches(route, call as AnyCall)) yield* batch as Line<Name>[];
  }

  /** Gives a successful reply with its body unread, for CSV and other formats. */
  send<Name extends RouteName>(route: Name, ...[call]: CallArguments<RawCall<Name>>): Promise<HttpResponse> {
    return this.open(route, call as AnyCall);
  }

  private async open(route: string, call: AnyCall = {}): Promise<HttpResponse> {
    const { url, key, transport = fetchTransport } = this.options;
    const { body, file, accept = 'application/json', signal } = call;
    const [method, template] = route.split(' ') as [string, string];
    const target = new URL(url.replace(/\/+$/, '') + fillPath(template, call.path));
    for (const [name, value] of definedEntries(call.query)) {
      for (const item of [value].flat()) target.searchParams.append(name, String(item));
    }
    const headers = {
      accept,
      ...(key && { authorization: `Bearer ${key}` }),
      ...(body && { 'content-type': 'application/json' }),
      ...(file !== undefined && { 'content-type': 'application/octet-stream' }),
      ...Object.fromEntries(definedEntries(call.headers).map(([name, value]) => [name, String(value)])),
    };
    const response = await transport({
      method,
      url: target,
      headers,
      body: file ?? JSON.stringify(body),
      signal,
    });
    if (response.status < 300) return response;
    const reply = await readJson(response).catch(() => undefined);
    const retryAfter = parseRetryAfter(response.header('retry-after'));
    throw new ApiError(`${url} answered HTTP ${response.status}`, response.status, reply ?? {}, retryAfter);
  }

  private async json(route: string, call: AnyCall = {}): Promise<unknown> {
    const response = await this.open(route, call);
    try {
      return await readJson(response);
    } catch (cause) {
      call.signal?.throwIfAborted();
      if (response.status === 204) return undefined;
      throw this.unreadable(cause);
    }
  }

  private async envelope(route: string, call?: AnyCall): Promise<Envelope<unknown>> {
    const reply = (await this.json(route, call)) as Partial<Envelope<unknown>> | null | undefined;
    if (!reply?.data?.records) throw this.unreadable();
    return reply as Envelope<unknown>;
  }

  private async *envelopes(route: string, call: AnyCall = {}): AsyncGenerator<Envelope<unknown>> {
    for (let { query } = call; ;) {
      const page = await this.envelope(route, { ...call, query });
      yield page;
      const cursor = page._meta?.next_cursor;
      if (!cursor) return;
      query = { ...query, cursor };
    }
  }

  /** Gives the whole lines of each chunk that arrives. */
  private async *lineBatches(route: string, call: AnyCall = {}): AsyncGenerator<object[]> {
    const response = await this.open(route, { ...call, accept: 'application/x-ndjson' });
    let unfinished = '';
    try {
      for await (const text of textChunks(response)) {
        const lines = (unfinished + text).split('\n');
        unfinished = lines.pop()!;
        yield lines.filter((line) => line !== '').map((line) => JSON.parse(line) as object);
      }
    } catch (cause) {
      call.signal?.throwIfAborted();
      throw cause instanceof SyntaxError ? this.unreadable(cause) : closedEarly(cause);
    }
    if (unfinished !== '') throw closedEarly();
  }

  private unreadable(cause?: unknown): ConnectionError {
    return new ConnectionError(`the reply from ${this.options.url} is incomplete, or is not Recon's`, {
      cause,
    });
  }
}

/** The records of a streamed reply, which can be read once. Reading throws unless the stream comes to its end. */
export class RecordStream<Item, Meta> implements AsyncIterable<Item> {
  private lastMeta: Meta | undefined;

  constructor(private readonly lineBatches: AsyncIterable<object[]>) {}

  /** The `_meta` of the stream's last line. */
  get meta(): Meta {
    if (!this.lastMeta) throw new Error('a stream has no meta until it has been read to its end');
    return this.lastMeta;
  }

  /** Gives the records a few at a time, as they arrive. For a long stream this is faster than one by one. */
  async *batches(): AsyncGenerator<Item[]> {
    for await (const lines of this.lineBatches) {
      const last = '_meta' in (lines.at(-1) ?? {}) ? (lines.pop() as LastLine<Meta>) : undefined;
      if (lines.length > 0) yield lines as Item[];
      if (!last) continue;
      if (!last._meta.complete) throw new ApiError('the server stopped early', 200, { error: last.error });
      this.lastMeta = last._meta;
    }
    if (!this.lastMeta) throw closedEarly();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    for await (const batch of this.batches()) yield* batch;
  }
}

function fillPath(template: string, values: AnyCall['path'] = {}): string {
  return template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = String(values[name] ?? '');
    // A URL drops each of these, and the request would reach another route.
    if (['', '.', '..'].includes(value)) throw new TypeError(`the ${name} must not be "${value}"`);
    return encodeURIComponent(value);
  });
}

function definedEntries(parameters: Parameters = {}): [string, Scalar | readonly Scalar[]][] {
  return Object.entries(parameters).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]]));
}

async function* textChunks({ body }: HttpResponse): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  for await (const chunk of body) yield decoder.decode(chunk, { stream: true });
}

async function readJson(response: HttpResponse): Promise<object | null> {
  let text = '';
  for await (const chunk of textChunks(response)) text += chunk;
  return JSON.parse(text) as object | null;
}

function closedEarly(cause?: unknown): ConnectionError {
  return new ConnectionError('the connection closed early', { cause });
}
