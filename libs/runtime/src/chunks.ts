/** How many records a streamed message holds. A message for each record is five times slower. */
export const CHUNK_RECORDS = 2000;
const CHUNK_BYTES = 1024 * 1024;

/** Cuts items into runs that are bounded in number and, given each item's rough size, in bytes. */
export function* chunksOf<T>(
  items: Iterable<T>,
  bytesOf: (item: T) => number = () => 0,
  most = CHUNK_RECORDS,
): Generator<T[]> {
  let chunk: T[] = [];
  let bytes = 0;
  for (const item of items) {
    chunk.push(item);
    bytes += bytesOf(item);
    if (chunk.length >= most || bytes >= CHUNK_BYTES) {
      yield chunk;
      chunk = [];
      bytes = 0;
    }
  }
  if (chunk.length > 0) yield chunk;
}
