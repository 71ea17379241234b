import { pipeline } from 'node:stream/promises';
import type { CustomTypesConfig, PoolClient, QueryConfig, QueryResult } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { DataSource, EntityManager } from 'typeorm';
import { type Cell, copyLine, inPieces } from './copy-text.js';

/** A result row as PostgreSQL's own text, in column order. */
export type TextRow = readonly (string | null)[];

const AS_TEXT = { getTypeParser: () => (text: string) => text } as CustomTypesConfig;

/** One connection, lent for a statement or a transaction. Values stay text, since parsing them is most of a large read. */
export class Session {
  inTransaction = false;
  private cursors = 0;
  private running = 0;
  private hasEnded = false;
  private isDiscarded = false;

  constructor(
    private readonly client: PoolClient,
    private readonly source?: DataSource,
  ) {}

  /** TypeORM on this connection, so that repositories and SQL can share one transaction. */
  get orm(): EntityManager {
    if (!this.source) throw new Error('this connection has no entities');
    const connection = { query: (text: string, values?: unknown[]) => this.send({ text, values }) };
    // The runner is handed a connection that stays ours, so it is never released. It is also told of an open
    // transaction, because it would otherwise begin its own for `save`, and commit ours with it.
    return Object.assign(this.source.createQueryRunner(), {
      connect: () => Promise.resolve(connection),
      isTransactionActive: this.inTransaction,
      transactionDepth: Number(this.inTransaction),
    }).manager;
  }

  /** Whether no statement is running. A COPY that failed counts as running, since its end cannot be told. */
  get isIdle(): boolean {
    return this.running === 0;
  }

  async begin(mode: string): Promise<void> {
    this.inTransaction = true;
    await this.run(`BEGIN ${mode}`);
  }

  /** Makes the transaction roll back even though its work succeeds, for a dry run. */
  discard(): void {
    this.isDiscarded = true;
  }

  async commit(): Promise<void> {
    await this.run(this.isDiscarded ? 'ROLLBACK' : 'COMMIT');
    this.inTransaction = false;
  }

  /** It also ends the session, so that work left over from the transaction cannot run outside it. */
  async rollBack(): Promise<void> {
    const rollingBack = this.run('ROLLBACK');
    this.end();
    await rollingBack;
    this.inTransaction = false;
  }

  /** Refuses further statements, since the connection goes to other work. */
  end(): void {
    this.hasEnded = true;
  }

  /** With a name, the connection keeps the statement and its plan. */
  async rows<Row extends TextRow>(
    sql: string,
    values: readonly unknown[] = [],
    name?: string,
  ): Promise<Row[]> {
    const query = { name, text: sql, values: [...values], rowMode: 'array' as const, types: AS_TEXT };
    return (await this.send(query)).rows as unknown as Row[];
  }

  /** Runs a statement and says how many rows it touched. */
  async run(sql: string, values: readonly unknown[] = []): Promise<number> {
    return (await this.send({ text: sql, values: [...values] })).rowCount ?? 0;
  }

  /** Bulk-loads `table (column, …)` with rows that are already in COPY's text format. */
  async copyLines(target: string, lines: Iterable<string>): Promise<void> {
    await this.copy(target, inPieces(lines));
  }

  /** As `copyLines`, for rows of cells that are still arriving: PostgreSQL takes in one batch while the next is made. */
  async copyBatches(
    target: string,
    batches: AsyncIterable<Iterable<readonly Cell[]>> | Iterable<Iterable<readonly Cell[]>>,
  ): Promise<void> {
    const pieces = async function* (): AsyncGenerator<string> {
      for await (const rows of batches) yield* inPieces(Iterator.from(rows).map(copyLine));
    };
    await this.copy(target, pieces());
  }

  /** Reads a result too large to hold, a page at a time. Only inside a transaction. */
  async *pages<Row extends TextRow>(
    sql: string,
    values: readonly unknown[] = [],
    size = 5000,
  ): AsyncGenerator<Row[]> {
    const cursor = `pages_${this.cursors++}`;
    await this.run(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${sql}`, values);
    for (;;) {
      const page = await this.rows<Row>(`FETCH ${size} FROM ${cursor}`);
      if (page.length > 0) yield page;
      if (page.length < size) break;
    }
    await this.run(`CLOSE ${cursor}`);
  }

  private async send(query: QueryConfig): Promise<QueryResult> {
    this.noteStart();
    try {
      return await this.client.query(query);
    } finally {
      this.running--;
    }
  }

  private async copy(target: string, pieces: Iterable<unknown> | AsyncIterable<unknown>): Promise<void> {
    this.noteStart();
    await pipeline(pieces, this.client.query(copyFrom(`COPY ${target} FROM STDIN`)));
    this.running--;
  }

  private noteStart(): void {
    if (this.hasEnded) throw new Error('the session has ended');
    this.running++;
  }
}

/** Turns rows into one array for each column, which is how `unnest` takes them. */
export function columnsOf(rows: readonly (readonly Cell[])[]): Cell[][] {
  return (rows[0] ?? []).map((_, column) => rows.map((row) => row[column] ?? null));
}
