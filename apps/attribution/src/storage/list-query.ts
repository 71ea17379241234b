import { Injectable } from '@nestjs/common';
import type { Page } from '#contracts/attribution/v1/inventory';
import { Malformed } from '#net';
import { chunksOf, parseEach, type RequestContext } from '#runtime';
import { Database, type Session } from '#storage';
import { storable } from '../values.js';
import { jsonRows, requireCompany } from './shared-sql.js';

/** The pieces of SQL that describe one kind of list. */
export interface ListDefinition {
  readonly from: string;
  /** One item, as JSON in the shape of its message. */
  readonly item: string;
  /** The text that `q` searches. */
  readonly searched: string;
  /** The expression that each sort key orders by. */
  readonly keys: Readonly<Record<string, string>>;
  /** The default order. No two rows tie in it, so it also breaks the ties of any other order. */
  readonly order: string;
}

/** Builds the query for a list, one filter at a time. */
export class ListQuery {
  readonly conditions: string[] = [];

  constructor(
    readonly definition: ListDefinition,
    readonly values: unknown[],
  ) {}

  /** Adds a condition, in which `?` stands for the value. An undefined or empty value adds nothing. */
  where(condition: string, value?: string | number | boolean | readonly string[]): this {
    if (value === undefined || value === '' || (typeof value === 'object' && value.length === 0)) return this;
    const safe =
      typeof value === 'string' ? storable(value) : typeof value === 'object' ? value.map(storable) : value;
    this.conditions.push(condition.replaceAll('?', `$${this.values.push(safe)}`));
    return this;
  }

  /** Adds a condition that has no value. */
  when(applies: boolean, condition: string): this {
    if (applies) this.conditions.push(condition);
    return this;
  }
}

export interface ListPage<T> {
  readonly items: T[];
  readonly total: number;
}

/** Runs list queries, which filter, sort and page in SQL. */
@Injectable()
export class ListReader {
  constructor(private readonly database: Database) {}

  /** Reads from one snapshot, so that a page and its total agree while a refresh commits. */
  read<T>(context: RequestContext, work: (session: Session) => Promise<T>): Promise<T> {
    return this.database.transaction(
      context,
      work,
      'ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off',
    );
  }

  /** Reads a page of one of a company's lists, after checking that the scope may see the company. */
  ofCompany<T>(query: ListQuery, page: Page, context: RequestContext): Promise<ListPage<T>> {
    return this.read(context, async (session) => {
      await requireCompany(session, page.guid, page.scope);
      return pageOf<T>(session, query, page);
    });
  }
}

export async function pageOf<T>(
  session: Session,
  query: ListQuery,
  { q, sort, offset, limit }: Omit<Page, 'scope' | 'guid'>,
): Promise<ListPage<T>> {
  const { from, item, searched, keys, order } = query.definition;
  const ordering = parseEach('sort', sort, (key) => {
    const name = key.replace(/^-/, '');
    if (!Object.hasOwn(keys, name))
      throw new Malformed(key, `is not a key to sort by: use ${Object.keys(keys).join(', ')}`);
    return `${keys[name]} ${name === key ? 'ASC' : 'DESC'} NULLS LAST`;
  });
  const { conditions, values } = query.where(`strpos(lower(${searched}), lower(?)) > 0`, q);
  const rows = `FROM ${from} WHERE ${['true', ...conditions].join(' AND ')}`;
  const [count] = await session.rows<[string]>(`SELECT count(*) ${rows}`, values);
  // The subquery selects the page first, so that no JSON is built for the rows that the offset skips.
  const items = await jsonRows<T>(
    session,
    `SELECT ${item} FROM (SELECT * ${rows} ORDER BY ${[...ordering, order].join(', ')} OFFSET ${offset} LIMIT ${limit || 'ALL'}) page`,
    values,
  );
  return { items, total: Number(count?.[0]) };
}

/** Splits a page for streaming. An empty page gives one empty chunk, which carries the total. */
export function chunksIn<T>({ items }: ListPage<T>): T[][] {
  return items.length > 0 ? [...chunksOf(items)] : [[]];
}

export function lowerCase(texts: readonly string[]): string[] {
  return texts.map((text) => text.toLowerCase());
}
