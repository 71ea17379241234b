import {
  Failure,
  log,
  logFieldsOf,
  OpenRequest,
  type RequestContext,
  type ServiceName,
  whileWanted,
} from '#runtime';

// A frozen service must leave the request time to answer without it.
const SHARE_OF_REMAINING = 0.5;
const LONGEST_WAIT_MS = 10_000;

/** Calls services that one answer can do without, and remembers those that failed. */
export class PartialAnswer {
  private readonly failed = new Set<ServiceName>();

  constructor(private readonly context: RequestContext) {}

  get missing(): ServiceName[] {
    return [...this.failed].sort();
  }

  /** Makes the call. Gives undefined if the service fails, or has already failed during this request. */
  async from<T>(service: ServiceName, call: (context: RequestContext) => Promise<T>): Promise<T | undefined> {
    if (this.failed.has(service)) return undefined;
    const wait = Math.min((this.context.deadline - Date.now()) * SHARE_OF_REMAINING, LONGEST_WAIT_MS);
    const share = new OpenRequest(Date.now() + wait, this.context);
    try {
      return await whileWanted(call(share), this.context);
    } catch (error) {
      share.cancel();
      this.context.signal.throwIfAborted();
      // A bad request is the caller's error, and must not be reported as a failed service.
      if (error instanceof Failure && error.kind === 'invalid') throw error;
      log.warn(logFieldsOf(this.context), `answering without ${service}: ${Failure.from(error).message}`);
      this.failed.add(service);
      return undefined;
    } finally {
      share.close();
    }
  }
}
