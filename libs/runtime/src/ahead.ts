/** Gives the result of some work on each item, in order. Work on the next item is under way meanwhile. */
export async function* mapAhead<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const begun: Promise<Result>[] = [];
  for await (const item of items) {
    const result = work(item);
    // A failure is thrown when the reader reaches this result, unless the reader has left by then.
    result.catch(() => {});
    if (begun.push(result) > 1) yield await begun.shift()!;
  }
  for (const result of begun) yield await result;
}
