import { Batcher } from './batcher.js';

function batcherOf(limits: object) {
  const batcher = new Batcher({
    ...limits,
    empty: (): string[] => [],
    pack: (words, isLast) => [words.join(' ') + (isLast ? '.' : '')],
  });
  const add = (...words: string[]) => words.forEach((word) => batcher.next(word.length).push(word));
  return { batcher, add };
}

it('cuts a batch at either limit, and gives each batch once', () => {
  const { batcher, add } = batcherOf({ maxRecords: 3, maxSize: 5 });
  add('a', 'b', 'c', 'd', 'long', 'e');
  expect(batcher.take()).toEqual(['a b c', 'd long']);
  expect(batcher.take()).toEqual([]);
  expect(batcher.end()).toEqual(['e.']);
});

it('marks the last batch even when it is exactly full', () => {
  const { batcher, add } = batcherOf({ maxRecords: 2 });
  add('a', 'b', 'c', 'd');
  expect(batcher.end()).toEqual(['a b', 'c d.']);
});

it('makes a batch of no records only when asked to', () => {
  expect(batcherOf({}).batcher.end()).toEqual([]);
  expect(batcherOf({ sendsEmpty: true }).batcher.end()).toEqual(['.']);
});
