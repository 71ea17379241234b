import pg from 'pg';
import { type Client, connect } from 'recon/client';
import { type Api, apiOf } from '#test/api';
import { startStack, type TestStack } from '#test/in-process';
import { eventually } from '#test/waiting';

const scope = { everything: true };

let stack: TestStack;
let api: Api;
let companies: Client<'companies'>;

beforeAll(async () => {
  stack = await startStack();
  api = apiOf(stack);
  companies = connect('companies', { address: stack.grpcAddress('attribution') });
});
afterAll(async () => {
  companies.close();
  await stack.stop();
});

async function create(name: string, customer = '') {
  const company = {
    name,
    industry: 'Retail',
    domains: [{ value: 'example.com', startDate: '2020-01-01', tags: ['main'] }],
    asns: [64496],
    subsidiaries: [{ name: `${name} Labs` }],
  };
  return (await companies.applyCompanies({ customer, companies: [company] })).guids[0]!;
}

const definitionOf = async (guid: string) => (await companies.getCompany({ scope, guid })).definition!;

it('sets the named fields, even to nothing, and keeps the others', async () => {
  const guid = await create('First');
  const before = await definitionOf(guid);
  await companies.updateCompanies({
    companies: [{ guid: guid.toUpperCase(), name: 'Not named', registryNames: ['First Ltd'] }],
    fields: ['registry_names', 'asns'],
  });
  expect(await definitionOf(guid)).toEqual({ ...before, registryNames: ['First Ltd'], asns: [] });
});

it('moves several companies with their subsidiaries, and back', async () => {
  const [parent, ...moved] = [await create('Parent'), await create('Left'), await create('Right')];
  const request = { companies: moved.map((guid) => ({ guid })) };
  await companies.updateCompanies({ ...request, parentGuid: parent });
  expect((await companies.getCompany({ guid: parent })).companies).toHaveLength(6);
  await companies.updateCompanies({ ...request, parentGuid: '' });
  expect((await companies.getCompany({ guid: parent })).companies).toHaveLength(2);
});

it('refuses a bad update whole, and says why', async () => {
  const [open, hidden] = [await create('Open'), await create('Hidden', 'acme')];
  const update = (rest: object, ...others: object[]) =>
    companies
      .updateCompanies({
        companies: [{ guid: open, industry: 'Mining' }, ...others],
        fields: ['industry'],
        ...rest,
      })
      .catch(({ code, field }) => `${code} ${field ?? ''}`.trim());
  expect(await update({}, { guid: hidden })).toBe('NOT_FOUND');
  expect(await update({ scope }, { guid: hidden })).toBe('INVALID_ARGUMENT companies');
  expect(await update({ customer: 'acme' })).toBe('INVALID_ARGUMENT customer');
  expect(await update({ fields: ['industry', 'guid'] })).toBe('INVALID_ARGUMENT fields[1]');
  expect(await update({ fields: ['industry', 'name'] })).toBe('INVALID_ARGUMENT companies[0].name');
  expect((await definitionOf(open)).industry).toBe('Retail');
});

it('empties what a PUT leaves out, and only what a PATCH sets to null', async () => {
  const guid = await create('Replaced');
  const before = await definitionOf(guid);
  await api.send('PATCH', `/v1/companies/${guid}`, { body: { industry: null } });
  expect(await definitionOf(guid)).toEqual({ ...before, industry: '' });
  await api.send('PUT', `/v1/companies/${guid}`, { body: { name: 'Bare' } });
  expect(await definitionOf(guid)).toMatchObject({ name: 'Bare', domains: [], asns: [], subsidiaries: [] });
});

it('keeps a subsidiary that is made while a PATCH is waiting', async () => {
  const guid = await create('Busy');
  const writersWaiting = (count: number) =>
    eventually(async () => {
      const waiting = await stack.database.query(
        `SELECT FROM pg_locks JOIN pg_database ON oid = database
         WHERE datname = current_database() AND locktype = 'advisory' AND mode = 'ExclusiveLock' AND NOT granted`,
      );
      expect(waiting).toHaveLength(count);
    });

  // Holding the write lock queues the two writers in a known order: the subsidiary first, and then the PATCH.
  const holder = new pg.Client(stack.database.url);
  await holder.connect();
  await holder.query(`SELECT pg_advisory_lock(hashtext('recon attribution trees'))`);
  const adding = api.post('/v1/companies', { body: { name: 'Newcomer', parent_guid: guid } });
  await writersWaiting(1);
  const patching = api.send('PATCH', `/v1/companies/${guid}`, { body: { industry: 'Mining' } });
  await writersWaiting(2);
  await holder.end();
  await Promise.all([adding, patching]);

  expect(await definitionOf(guid)).toMatchObject({
    industry: 'Mining',
    subsidiaries: [{ name: 'Busy Labs' }, { name: 'Newcomer' }],
  });
});
