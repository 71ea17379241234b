import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { type Job, PgBoss, type QueueOptions, type SendOptions } from 'pg-boss';
import { log, messageOf, OpenRequest, type RequestContext } from '#runtime';
import { Database } from '#storage';

// How soon another collector takes over a job whose worker has died.
const HEARTBEAT_SECONDS = 10;
const SUPERVISE_SECONDS = 5;

export interface QueueSettings extends QueueOptions {
  /** How many jobs one collector works on at once. */
  readonly concurrency: number;
}

export interface Queue<Data> {
  /** Adds a job, unless one with the same key is waiting or running. Returns whether it was added. */
  send(key: string, data: Data, options?: Pick<SendOptions, 'startAfter'>): Promise<boolean>;
}

/** A job that throws is retried as its queue's settings say. Its context ends when it expires or the collector stops. */
export type Work<Data> = (data: Data, context: RequestContext) => Promise<void>;

/**
 * Queues of jobs that each run once, however many collectors there are. pg-boss keeps them in the collector's
 * schema.
 */
@Injectable()
export class JobQueue implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly boss: PgBoss;
  private readonly declared: (() => Promise<unknown>)[] = [];
  private readonly running = new Set<OpenRequest>();
  private readonly started = Promise.withResolvers<void>();

  constructor(database: Database) {
    this.boss = new PgBoss({
      db: { executeSql: (sql, values) => database.forLibrary(onCoordinatorOnly(sql), values) },
      schema: database.schema,
      createSchema: false,
      schedule: false,
      superviseIntervalSeconds: SUPERVISE_SECONDS,
      monitorIntervalSeconds: SUPERVISE_SECONDS,
    });
    this.boss.on('error', (error) => log.debug(`the job queue failed: ${messageOf(error)}`));
  }

  /** Declares a queue and its worker. Call it from a constructor. */
  queue<Data extends object>(
    name: string,
    { concurrency, ...settings }: QueueSettings,
    work: Work<Data>,
  ): Queue<Data> {
    this.declared.push(async () => {
      await this.boss.createQueue(name, { policy: 'exclusive' });
      await this.boss.work<Data>(
        name,
        { localConcurrency: concurrency, pollingIntervalSeconds: 1 },
        ([job]) => this.perform(job!, work),
      );
    });
    return {
      send: async (singletonKey, data, options) => {
        await this.started.promise;
        const job = { heartbeatSeconds: HEARTBEAT_SECONDS, ...settings, ...options, singletonKey };
        return (await this.boss.send(name, data, job)) !== null;
      },
    };
  }

  async onApplicationBootstrap(): Promise<void> {
    await this.boss.start();
    for (const start of this.declared) await start();
    this.started.resolve();
  }

  /** Running jobs are cancelled and fail, so that another collector takes them up. */
  async onModuleDestroy(): Promise<void> {
    const stopped = this.boss.stop({ graceful: true, timeout: 3000 });
    for (const request of this.running) request.cancel();
    await stopped;
  }

  private async perform<Data>({ data, signal, expireInSeconds }: Job<Data>, work: Work<Data>): Promise<void> {
    const request = new OpenRequest(Date.now() + expireInSeconds * 1000);
    signal.addEventListener('abort', () => request.cancel());
    this.running.add(request);
    try {
      await work(data, request);
    } finally {
      this.running.delete(request);
      request.close();
    }
  }
}

/**
 * Where Citus is set to pass SET LOCAL on to its workers, it sends them the whole script that holds one, which fails
 * there. Other servers accept this setting and ignore it.
 */
function onCoordinatorOnly(sql: string): string {
  return sql.replace('SET LOCAL ', `SET LOCAL citus.propagate_set_commands = 'none'; $&`);
}
