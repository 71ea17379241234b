import { Injectable } from '@nestjs/common';
import type { StreamAdvance } from '#contracts/subdomains/v1/subdomains';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { quote } from '#net';
import { Failure, type RequestContext } from '#runtime';
import { Database, type Session } from '#storage';
import { StreamPosition } from './stream-position.entity.js';

/** Remembers what has been counted, in the transaction that counts it, so that nothing is counted twice. */
@Injectable()
export class MergeLedger {
  constructor(private readonly database: Database) {}

  /** True the first time that an owner's batch is seen. */
  async record(session: Session, digest: Buffer, { customer, tlp }: Owner): Promise<boolean> {
    const inserted = await session.run(
      'INSERT INTO subdomains.merged_batches (digest, customer, tlp) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING',
      [digest, customer, tlp],
    );
    return inserted === 1;
  }

  async advance(session: Session, { stream, from, to }: StreamAdvance): Promise<void> {
    const [row] = await session.rows<[string]>(
      'SELECT position FROM subdomains.stream_positions WHERE stream = $1',
      [stream],
    );
    const position = row?.[0] ?? '';
    if (position !== from) {
      throw new Failure('conflict', `advance.from: the stream is at ${quote(position)}`, {
        field: 'advance.from',
      });
    }
    await session.run(
      'INSERT INTO subdomains.stream_positions VALUES ($1, $2) ON CONFLICT (stream) DO UPDATE SET position = $2',
      [stream, to],
    );
  }

  async positionOf(stream: string, context: RequestContext): Promise<string> {
    const found = await this.database.orm(context, (manager) =>
      manager.findOneBy(StreamPosition, { stream }),
    );
    return found?.position ?? '';
  }
}
