import { createHmac, randomBytes } from 'node:crypto';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { formatTime } from '#net';
import { Clock, log, messageOf, OpenRequest, type RequestContext, withTimeout } from '#runtime';
import { FetchError } from '../outbound/fetch-error.js';
import { Outbound } from '../outbound/outbound.js';
import type { StoredEvent } from './storage/event.entity.js';
import { EventRepository } from './storage/event.repository.js';
import type { StoredWatch } from './storage/watch.entity.js';

const SECRET_PREFIX = 'whsec_';
const TIMEOUT_MS = 15_000;
const CLAIM_SECONDS = 30;
const MAX_ATTEMPTS = 20;
const LONGEST_PAUSE_SECONDS = 6 * 60 * 60;

export function newSecret(): string {
  return SECRET_PREFIX + randomBytes(32).toString('base64');
}

/**
 * Posts events as Standard Webhooks. Each watch's events are sent by a task of its own, so a slow receiver delays
 * no other.
 */
@Injectable()
export class Webhooks implements OnModuleDestroy {
  private readonly senders = new Map<string, OpenRequest>();

  constructor(
    private readonly events: EventRepository,
    private readonly outbound: Outbound,
    private readonly clock: Clock,
  ) {}

  /** Starts the deliveries that are due, and does not wait for them. */
  async sendDue(watches: readonly StoredWatch[], context: RequestContext): Promise<void> {
    const due = new Set(await this.events.watchesDue(this.clock.seconds(), context));
    for (const watch of watches.filter(({ id }) => due.has(id) && !this.senders.has(id))) {
      const sender = new OpenRequest(Infinity);
      this.senders.set(watch.id, sender);
      void this.deliverAll(watch, sender)
        .catch((error: unknown) =>
          log.warn({ watch: watch.id }, `delivering events failed: ${messageOf(error)}`),
        )
        .finally(() => this.senders.delete(watch.id));
    }
  }

  onModuleDestroy(): void {
    for (const sender of this.senders.values()) sender.cancel();
  }

  /** Stops at the first failure, so that a receiver in trouble is called at most once for each poll. */
  private async deliverAll(watch: StoredWatch, sender: RequestContext): Promise<void> {
    for (let delivered = true; delivered && !sender.signal.aborted;) {
      delivered = await withTimeout(CLAIM_SECONDS * 1000, (context) =>
        this.deliverNext(watch, sender, context),
      );
    }
  }

  private async deliverNext(
    watch: StoredWatch,
    sender: RequestContext,
    context: RequestContext,
  ): Promise<boolean> {
    const now = this.clock.seconds();
    const event = await this.events.claim(watch.id, now, now + CLAIM_SECONDS, context);
    if (!event) return false;
    try {
      await this.post(watch, event, sender);
    } catch (error) {
      const { attempts } = event;
      const askedMs = error instanceof FetchError ? (error.details.retryAfterMs ?? 0) : 0;
      const pause = Math.min(
        Math.max(2 * 4 ** (attempts - 1), Math.ceil(askedMs / 1000)),
        LONGEST_PAUSE_SECONDS,
      );
      const retryAt = attempts < MAX_ATTEMPTS ? this.clock.seconds() + pause : null;
      await this.events.markFailed(event.id, messageOf(error), retryAt, context);
      return false;
    }
    await this.events.markDelivered(event.id, this.clock.seconds(), context);
    return true;
  }

  private async post(watch: StoredWatch, event: StoredEvent, context: RequestContext): Promise<void> {
    const id = `evt_${watch.id}_${event.id}`;
    const timestamp = String(this.clock.seconds());
    const body = payloadOf(event, watch);
    const key = Buffer.from(watch.webhookSecret.slice(SECRET_PREFIX.length), 'base64');
    const headers = {
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`,
    };
    const options = { headers, body, timeoutMs: TIMEOUT_MS, maxBytes: 0 };
    using reply = await this.outbound.fetch(watch.webhookUrl, options, context);
    if (reply.status >= 300) throw new FetchError(`the receiver answered HTTP ${reply.status}`);
  }
}

function payloadOf({ id, watchId, at, finding }: StoredEvent, { target }: StoredWatch): string {
  const { type, names, addresses, previous, feed, prefix } = finding;
  const details = { names, addresses, previous, feed: feed || null, prefix: prefix || null };
  return JSON.stringify({
    type,
    timestamp: formatTime(at),
    data: { id: String(id), watch_id: watchId, target, ...details },
  });
}
