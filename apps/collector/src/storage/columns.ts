/** PostgreSQL's driver gives a `bigint` as text. Ours are times, positions and IDs, which all fit a number. */
export const asNumber = {
  from: (text: string | null): number | null => (text === null ? null : Number(text)),
  to: (value: unknown): unknown => value,
};
