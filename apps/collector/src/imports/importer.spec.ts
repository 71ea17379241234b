import { ImportOptions } from '#contracts/collector/v1/collector';
import { checkOptions } from '#formats';
import { Clock, Failure } from '#runtime';
import { inChunks, manyPairs, samplesOf } from '#test/imports';
import { eventually, unhurried } from '#test/waiting';
import { ImportRun } from './import-run.js';
import { storeFile } from './importer.js';

// The stores are stand-ins here, so that a test can hold a call open. test/integration/collector uses the real ones.
async function importInto(stores: any, content: string | Buffer) {
  const options = checkOptions(ImportOptions.create(), new Clock());
  const run = new ImportRun({ file: '', owner: options.owner, keyId: '', source: '' }, 0, async () => {});
  return (await storeFile(inChunks(content), options, run, stores, unhurried())).report;
}

it('reports the companies that the store added and removed', async () => {
  const companies = { applyCompanies: async () => ({ added: 2, removed: 1 }) };
  const report = await importInto({ companies }, samplesOf('companies')[1]);
  expect(report).toMatchObject({ accepted: 2, added: 2, retired: 1 });
});

it('reads on while three DNS batches are being merged, and sends no more until one is done', async () => {
  const release = Promise.withResolvers<void>();
  let inFlight = 0;
  let mostInFlight = 0;
  async function mergeOnce({ observations }) {
    mostInFlight = Math.max(mostInFlight, ++inFlight);
    await release.promise;
    inFlight--;
    return { newObservations: observations.length };
  }
  const report = importInto({ subdomains: { mergeOnce } }, manyPairs(26_000));
  await eventually(() => expect(inFlight).toBe(3));
  release.resolve();
  expect(await report).toMatchObject({ added: 26_000 });
  expect(mostInFlight).toBe(3);
});

it("fails with the store's error when an upload is refused half way", async () => {
  async function loadRoutes(batches: AsyncIterable<unknown>) {
    for await (const _ of batches) break;
    await new Promise(setImmediate);
    throw new Failure('too_large', 'too many routes');
  }
  const routes = '192.0.2.0\t24\t64496\n'.repeat(50_000);
  await expect(importInto({ enrichment: { loadRoutes } }, routes)).rejects.toThrow('too many routes');
});

it('merges no AS name of a routing table that the store refuses', async () => {
  const merged: unknown[] = [];
  const enrichment = {
    loadRoutes: () => Promise.reject(new Failure('invalid', 'refused')),
    mergeRegistry: async (batch: unknown) => ({ added: merged.push(batch) }),
  };
  await expect(importInto({ enrichment }, samplesOf('iptoasn')[0])).rejects.toThrow('refused');
  expect(merged).toEqual([]);
});
