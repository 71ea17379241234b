import type { OnApplicationShutdown } from '@nestjs/common';
import { Redis, type Result } from 'ioredis';
import { Failure, log, messageOf, type RequestContext, whileWanted } from '#runtime';
import { type Charge, Counters, type Reading, type Receipt, type Refund } from '../counting/counters.js';
import { CHARGE, READ, REFUND } from './redis-scripts.js';

const PATIENCE_MS = 2000;
const RETRY_PAUSE_MS = 250;

type ReceiptRow = [granted: number, ...windows: [used: number, resetMs: number][]];
type ReadingRow = [place: number, seconds: number, used: number, hitAt: number];

declare module 'ioredis' {
  interface RedisCommander<Context> {
    charge(keyCount: number, keys: string[], charges: string): Result<ReceiptRow[], Context>;
    refund(keyCount: 1, key: string, hits: number, ageMs: number): Result<null, Context>;
    readWindows(keyCount: number, keys: string[]): Result<ReadingRow[], Context>;
  }
}

/** Counts in Redis or Valkey, with one atomic script for a batch. */
export class RedisCounters extends Counters implements OnApplicationShutdown {
  private readonly redis: Redis;
  /** Why there is no connection. */
  private outage: string | undefined;

  private constructor(url: string) {
    super();
    this.redis = new Redis(url, {
      scripts: { charge: { lua: CHARGE }, refund: { lua: REFUND }, readWindows: { lua: READ } },
      lazyConnect: true,
      // Nothing waits for a connection, and nothing is sent twice, which could count it twice.
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      connectTimeout: PATIENCE_MS,
      socketTimeout: PATIENCE_MS,
      retryStrategy: () => RETRY_PAUSE_MS,
      // After a failover, the name leads to the new primary.
      reconnectOnError: ({ message }) => message.includes('READONLY'),
    });
    this.redis.on('error', (error) => {
      if (this.outage === undefined) log.warn(`cannot use the server in REDIS_URL: ${messageOf(error)}`);
      this.outage = messageOf(error);
    });
    this.redis.on('ready', () => {
      log.info('counting in Redis');
      this.outage = undefined;
    });
  }

  /** Succeeds whether or not the server is there, and goes on trying. */
  static async open(url: string): Promise<RedisCounters> {
    const counters = new RedisCounters(url);
    await Promise.allSettled([counters.redis.connect()]);
    return counters;
  }

  async charge(charges: readonly Charge[], context: RequestContext): Promise<Receipt[]> {
    const keys = charges.map(({ subject }) => keyOf(subject));
    const amounts = JSON.stringify(charges.map(({ hits, limits }) => ({ hits, limits })));
    const rows = await this.answerTo(this.redis.charge(keys.length, keys, amounts), context);
    return rows.map(([granted, ...windows]) => ({
      granted,
      windows: windows.map(([used, resetMs]) => ({ used, resetMs })),
    }));
  }

  async refund({ subject, hits, ageMs }: Refund, context: RequestContext): Promise<void> {
    await this.answerTo(this.redis.refund(1, keyOf(subject), hits, ageMs), context);
  }

  async read(subjects: readonly string[], context: RequestContext): Promise<Reading[]> {
    const rows = await this.answerTo(this.redis.readWindows(subjects.length, subjects.map(keyOf)), context);
    return rows.map(([place, seconds, used, hitAt]) => ({
      subject: subjects[place]!,
      seconds,
      used,
      lastHitAt: Math.floor(hitAt / 1000),
    }));
  }

  onApplicationShutdown(): void {
    this.redis.disconnect();
  }

  private answerTo<T>(command: Promise<T>, context: RequestContext): Promise<T> {
    const typed = command.catch((cause: unknown) => {
      throw new Failure('unavailable', `Redis is unavailable: ${this.outage ?? messageOf(cause)}`, { cause });
    });
    return whileWanted(typed, context);
  }
}

function keyOf(subject: string): string {
  return `recon:quota:${subject}`;
}
