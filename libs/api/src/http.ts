// `recon/http`, the package's client of the HTTP API. It loads no dependency, and runs in Node and in browsers.
export { Client, type ClientOptions, RecordStream } from './client/client.js';
export { ApiError, ConnectionError, parseRetryAfter } from './client/errors.js';
export {
  fetchTransport,
  type HttpRequest,
  type HttpResponse,
  type Transport,
  type Upload,
} from './client/transport.js';
export type {
  Call,
  CallArguments,
  JsonRoute,
  Line,
  RawCall,
  RecordOf,
  Reply,
  RouteName,
} from './client/types.js';
