import fc from 'fast-check';
import { type Api, apiOf, cof } from '#test/api';
import { startStack, type TestStack } from '#test/in-process';
import { importsOf } from '#test/provenance';
import { type Line, Model, type ModelImport } from './model.js';

const EPOCH = 1_700_000_000;
const ROUNDS = 20;
let stack: TestStack;
let api: Api;
let imports: ReturnType<typeof importsOf>;

beforeAll(async () => {
  stack = await startStack();
  api = apiOf(stack);
  imports = importsOf(api);
});

afterAll(() => stack?.stop());

/** Seeded choices. */
function chance(seed: number) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 400 * ROUNDS });
  const below = (limit: number) => numbers.pop()! % limit;
  return { below, pick: <T>(choices: readonly T[]) => choices[below(choices.length)]! };
}

async function storedRecords(zone: string) {
  const reply = await api.get(`/v1/dns/*.${zone}?aggregate=false`);
  return (reply.status === 404 ? [] : reply.json.data.records)
    .map(
      ({ rrname, rdata, customer = '', time_first, time_last, count, seen_by }: any) =>
        `${rrname} ${rdata} ${customer} ${time_first} ${time_last} ${count} ${seen_by.join()}`,
    )
    .sort();
}

it.each([1, 2, 3])('agrees with a naive model on DNS records, from seed %i', async (seed) => {
  const { below, pick } = chance(seed);
  const zone = `test${seed}`;
  const names = ['a', 'b', 'c'].flatMap((domain) => [`www.${domain}.${zone}`, `mx.${domain}.${zone}`]);
  const addresses = [1, 2].map((host) => `10.${seed}.0.${host}`);
  const sources = ['north', 'south'].map((name) => `${name}-${seed}`);
  const customer = `customer-${seed}`;
  const model = new Model();
  const made: ModelImport[] = [];
  const undoable = new Map<ModelImport, string>();
  let serial = 0;

  const newLines = (): Line[] =>
    Array.from({ length: 1 + below(6) }, () => ({
      serial: ++serial,
      name: pick(names),
      address: pick(addresses),
      time: EPOCH + 100_000 * below(10) + serial,
      count: 1 + below(5),
    }));

  /** A new file, or an earlier one again: grown, cut or as it was. */
  function someFile(): ModelImport {
    if (made.length === 0 || below(2))
      return { source: pick(sources), customer: pick(['', customer]), lines: newLines() };
    const earlier = pick(made);
    const { lines } = earlier;
    return {
      ...earlier,
      lines: pick([[...lines, ...newLines()], lines.slice(0, 1 + below(lines.length)), lines]),
    };
  }

  async function add(file: ModelImport) {
    made.push(file);
    model.add(file);
    const rows = file.lines.map(
      ({ name, address, time, count }) => `${name} A ${address} ${time} ${time} ${count}`,
    );
    const owner = file.customer && `&customer=${file.customer}`;
    undoable.set(file, (await api.load(cof(...rows), `source=${file.source}${owner}`)).id);
  }

  function undo(file: ModelImport) {
    const id = undoable.get(file)!;
    undoable.delete(file);
    model.remove(({ of }) => of === file);
    return imports.undo(id);
  }

  /** Each removal says which files it could touch. Those are kept out of its round, since the order would matter. */
  const removals: (() => [touches: (file: ModelImport) => boolean, run: () => Promise<unknown>])[] = [
    (source = pick(sources)) => {
      model.remove(({ of }) => of.source === source);
      return [(file) => file.source === source, () => imports.forget({ source })];
    },
    (name = pick(names)) => {
      model.remove((line) => line.name === name);
      return [(file) => file.lines.some((line) => line.name === name), () => imports.forget({ name })];
    },
    (address = pick(addresses)) => {
      model.remove((line) => line.address === address && line.of.customer === customer);
      return [(file) => file.customer === customer, () => imports.forget({ address, customer })];
    },
    (before = EPOCH + 100_000 * below(12), only = pick(['', customer])) => {
      model.prune(before, only);
      const query = `before=${before}${only && `&customer=${only}`}`;
      return [(file) => [file.customer, ''].includes(only), () => imports.prune(query)];
    },
  ];

  for (let round = 0; round < ROUNDS; round++) {
    const [touches, remove] = below(3) === 0 ? pick(removals)() : [() => false, async () => {}];
    const toUndo = [...undoable.keys()].filter((file) => below(undoable.size) < 2 && !touches(file));
    const toAdd = [someFile(), someFile(), someFile()].filter((file) => !touches(file));
    await Promise.all([remove(), ...toUndo.map(undo), ...toAdd.map(add)]);
    expect(await storedRecords(zone), `round ${round}`).toEqual(model.records());
  }
  expect(made.length).toBeGreaterThan(ROUNDS);
  for (const file of undoable.keys()) await undo(file);
  expect(await storedRecords(zone)).toEqual([]);
});

it.each([1, 2])(
  'leaves a feed as if only the remaining snapshots had been imported, from seed %i',
  async (seed) => {
    const { below, pick } = chance(seed);
    const addresses = [1, 3, 5, 7].map((host) => `198.51.${seed}.${host}`);
    const load = (feed: string, { at, entries }: { at: number; entries: string[] }) =>
      api.load(entries.join('\n'), `format=addresses&allow_empty&feed=${feed}&at=${at}`);
    async function historyOf(feed: string) {
      const { listings } = (await api.get(`/v1/prefixes/198.51.${seed}.0/24`)).json.data.records[0];
      const { records } = (await api.get('/v1/feeds')).json.data;
      return [...listings, ...records]
        .filter(({ name }) => name === feed)
        .map((one) => ({ ...one, name: '', age: 0 }));
    }

    const remaining: { at: number; entries: string[]; id: string }[] = [];
    for (let count = 0; count < 8; count++) {
      // Some come late, and some correct a snapshot of the same time.
      const snapshot = { at: EPOCH + 1000 * below(6), entries: addresses.filter(() => below(2)) };
      remaining.push({ ...snapshot, id: (await load(`undone-${seed}`, snapshot)).id });
    }
    while (remaining.length > 0) {
      const [undone] = remaining.splice(remaining.indexOf(pick(remaining)), 1);
      await imports.undo(undone!.id);
      const fresh = `fresh-${seed}-${remaining.length}`;
      for (const snapshot of remaining) await load(fresh, snapshot);
      expect(await historyOf(`undone-${seed}`)).toEqual(await historyOf(fresh));
    }
  },
);
