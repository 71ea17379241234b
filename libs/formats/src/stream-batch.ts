import { MergeRequest } from '#contracts/subdomains/v1/subdomains';
import { Tally } from './input/tally.js';
import type { Options } from './options.js';
import { DnsSink } from './records/dns.js';
import type { FileFacts } from './records/file-state.js';
import type { Sink } from './records/kinds.js';

/**
 * A part of an endless stream of DNS records. They are checked as a file's records are, but are all held in memory, so
 * that the caller can merge them together with the stream's new position.
 */
export class StreamBatch {
  readonly tally = new Tally();
  readonly sink: Sink<'dns'>;
  private readonly dns: DnsSink;

  constructor(options: Options) {
    const facts: FileFacts = {};
    this.dns = new DnsSink({ options, facts, tally: this.tally });
    this.sink = { dns: this.dns, describe: (more) => void Object.assign(facts, more) };
  }

  /** The records, in requests that each fit a gRPC message. They have no digest, since the position prevents repeats. */
  end(): MergeRequest[] {
    const { digest } = MergeRequest.create();
    return this.dns.batcher.end().map((request) => ({ ...request, digest, section: undefined }));
  }
}
