import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, type RequestContext } from '#runtime';
import type { CallError } from './channel.js';
import { declarationOf } from './descriptors.js';
import { Replay } from './replay.js';

const TRIES = 3;
/** A refusal costs the service nothing, and a busy one may retire several connections in a row. */
const TRIES_WHEN_REFUSED = 10;
/** How long calls wait for a replica at the start of an outage: enough to find one that has just come up. */
const GRACE_MS = 1500;
const GRACE_PAUSE_MS = 50;

/**
 * Repeats the calls to one service that cannot take effect twice: those that no replica began, and those
 * whose RPC has an `idempotency_level` in its proto.
 */
export class Retries {
  /** Unset while the service answers. Only the start of an outage is waited out, so a long one fails fast. */
  private graceEndsAt: number | undefined = 0;

  unary<T>(path: string, context: RequestContext, call: () => Promise<T>): Promise<T> {
    return this.repeat(path, context, call, () => true);
  }

  /** A stream is repeated only until its first message. */
  async *download<T>(path: string, context: RequestContext, call: () => AsyncIterable<T>): AsyncGenerator<T> {
    const [messages, first] = await this.unary(path, context, async () => {
      const opened = call()[Symbol.asyncIterator]();
      return [opened, await opened.next()] as const;
    });
    try {
      for (let next = first; !next.done; next = await messages.next()) yield next.value;
    } finally {
      await messages.return?.();
    }
  }

  /** An upload is repeated only until `call` says that a replica has accepted it. */
  async upload<Message, T>(
    path: string,
    context: RequestContext,
    messages: AsyncIterable<Message>,
    call: (messages: AsyncIterable<Message>, onAccepted: () => void) => Promise<T>,
  ): Promise<T> {
    const replay = new Replay(messages);
    const send = (): Promise<T> => call(replay.fromStart(), () => replay.forget());
    try {
      return await this.repeat(path, context, send, () => replay.canRestart);
    } finally {
      replay.close();
    }
  }

  private async repeat<T>(
    path: string,
    context: RequestContext,
    call: () => Promise<T>,
    canRestart: () => boolean,
  ): Promise<T> {
    for (let refusals = 0, failures = 0; ;) {
      try {
        const reply = await call();
        this.graceEndsAt = undefined;
        return reply;
      } catch (error) {
        if (!(error instanceof Failure) || error.kind !== 'unavailable' || !canRestart()) throw error;
        const delivery = (error.cause as CallError | undefined)?.delivery;
        if (delivery === 'unsent') {
          if (!(await this.waitForReplica(context))) throw error;
        } else if (delivery === 'refused') {
          if (++refusals >= TRIES_WHEN_REFUSED) throw error;
        } else if (!declarationOf(path)?.isIdempotent || ++failures >= TRIES) throw error;
      }
    }
  }

  /** Pauses, unless the outage has gone on too long for that. */
  private async waitForReplica({ deadline }: RequestContext): Promise<boolean> {
    this.graceEndsAt ??= Date.now() + GRACE_MS;
    // A caller with little time left is better told of the outage than of its deadline.
    if (Date.now() >= Math.min(this.graceEndsAt, deadline - GRACE_MS)) return false;
    await sleep(GRACE_PAUSE_MS);
    return true;
  }
}
