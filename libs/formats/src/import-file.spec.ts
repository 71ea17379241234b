import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { manyPairs, readFile, refusal, samplesOf } from '#test/imports';

it.each([
  ['pfx2as', { owner: { customer: 'acme', tlp: Tlp.WHITE } }, 'customer'],
  ['firehol', { owner: { customer: '', tlp: Tlp.RED } }, 'tlp'],
  ['firehol', { cumulative: true }, 'cumulative'],
  ['firehol', { feed: 'two words' }, 'feed'],
  ['pfx2as', { feed: 'a' }, 'feed'],
  ['names', { allowEmpty: true }, 'allow_empty'],
  ['names', { allowEmpty: true, provider: 'a' }, 'provider'],
  ['names', { at: 2 ** 32 }, 'at'],
])('refuses %s with %j', async (format, options, field) => {
  await expect(readFile(samplesOf(format)[0], options)).rejects.toMatchObject({ kind: 'invalid', field });
});

it('keeps shared data from a caller who may import DNS only', async () => {
  await expect(readFile(samplesOf('pfx2as')[0], { dnsOnly: true })).rejects.toMatchObject({
    kind: 'forbidden',
  });
  expect((await readFile(manyPairs(1), { dnsOnly: true })).accepted).toBe(1);
});

it('passes on the owner and the way of counting', async () => {
  const file = await readFile(manyPairs(1), {
    owner: { customer: 'ACME', tlp: Tlp.UNSPECIFIED },
    cumulative: true,
  });
  expect(file.batches).toMatchObject([{ owner: { customer: 'acme', tlp: Tlp.AMBER }, cumulative: true }]);
});

it('refuses a file with nothing valid, even where an empty one is allowed', async () => {
  const read = readFile('<html>\n', { format: 'firehol', feed: 'a', allowEmpty: true });
  await expect(read).rejects.toMatchObject(refusal(/nothing in the file is valid as firehol \(line 1/));
});

it('refuses a header with no rows', async () => {
  await expect(readFile('host,ip\n')).rejects.toMatchObject(refusal(/no records/));
});

it('counts every problem and lists the first thousand', async () => {
  const file = await readFile(manyPairs(1000) + 'oops\n'.repeat(1500));
  expect([file.skipped, file.problems.length, file.problems.at(-1)?.line]).toEqual([1500, 1000, 2000]);
});
