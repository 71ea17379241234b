import { globSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { addressVariableOf, SERVICES } from '#runtime';
import { ROOT } from '#test/environment';
import { startGateway } from '#test/in-process';
import { createProgram } from '../../../apps/cli/src/program.js';
import { commandsOf, exportsOf, variablesOf } from '../../../scripts/public-interface.js';
import { breaksInCommands, breaksInRecord } from './breaks.js';
import { breaksInOpenApi } from './openapi-breaks.js';

const FOLDER = `${ROOT}test/fixtures/releases`;
const RELEASES = globSync(`${FOLDER}/*.openapi.json`).map((file) => basename(file, '.openapi.json'));

async function currentOpenApi() {
  const gateway = await startGateway({});
  return (await fetch(`${gateway.url}/openapi.json`)).json().finally(() => gateway.stop());
}

const PARTS = {
  openapi: { current: currentOpenApi, breaks: breaksInOpenApi },
  commands: { current: () => commandsOf(createProgram()), breaks: breaksInCommands },
  variables: { current: () => variablesOf(ROOT, SERVICES.map(addressVariableOf)), breaks: breaksInRecord },
  exports: { current: () => exportsOf(ROOT), breaks: breaksInRecord },
};
type Part = keyof typeof PARTS;

const baseline = (release: string, part: Part) =>
  JSON.parse(readFileSync(`${FOLDER}/${release}.${part}.json`, 'utf8'));

it('has the baseline of the first release', () => expect(RELEASES).toContain('0.1.0'));

describe.each(RELEASES)('a program written against release %s', (release) => {
  it.each(Object.keys(PARTS) as Part[])('finds its %s kept', async (part) => {
    const { current, breaks } = PARTS[part];
    expect(breaks(baseline(release, part), await current())).toEqual([]);
  });
});

describe('the comparison', () => {
  function breaksAfter(part: Part, change: (current: any) => unknown) {
    const changed = baseline('0.1.0', part);
    change(changed);
    return PARTS[part].breaks(baseline('0.1.0', part), changed);
  }
  const rename = (object: any, key: string) => {
    object[`new_${key}`] = object[key];
    delete object[key];
  };
  const report = (api: any) => api.components.schemas.ImportReport;
  const dns = (api: any) => api.paths['/v1/dns/{query}'].get;
  const limit = (api: any) => dns(api).parameters.find(({ name }: any) => name === 'limit');

  it.each<[Part, string, (current: any) => unknown]>([
    ['openapi', 'GET /v1/feeds is gone', (api) => rename(api.paths, '/v1/feeds')],
    ['openapi', 'records accepted is gone', (api) => rename(report(api).properties, 'accepted')],
    [
      'openapi',
      'added was integer, and is now string',
      (api) => (report(api).properties.added.type = 'string'),
    ],
    ['openapi', 'is now string or null', (api) => (report(api).properties.format.type = ['string', 'null'])],
    ['openapi', 'format may now be missing', (api) => (report(api).required = [])],
    ['openapi', 'query limit is gone', (api) => (limit(api).name = 'size')],
    ['openapi', 'now needs query limit', (api) => (limit(api).required = true)],
    ['openapi', 'limit has narrower limits', (api) => (limit(api).schema.maximum = 10)],
    ['openapi', 'limit has another default', (api) => (limit(api).schema.default = 10)],
    ['openapi', 'has another x-access', (api) => (dns(api)['x-access'] = 'admin')],
    ['openapi', 'as application/json is gone', (api) => (dns(api).responses[200].content = {})],
    ['openapi', 'fewer values', (api) => api.components.schemas.Error.properties.error_name.enum.pop()],
    ['commands', 'recon watch add is gone', (all) => rename(all, 'recon watch add')],
    ['commands', 'recon import --feed is gone', (all) => rename(all['recon import'].flags, '--feed')],
    ['commands', '--json was no value', (all) => (all['recon status'].flags['--json'].takes = 'a value')],
    ['commands', 'needs more arguments', (all) => all['recon status'].fewestArguments++],
    ['commands', 'takes fewer arguments', (all) => (all['recon import'].mostArguments = 1)],
    ['commands', 'now needs --feed', (all) => all['recon import'].mandatory.push('--feed')],
    ['variables', 'RECON_PORT is gone', (all) => rename(all, 'RECON_PORT')],
    ['variables', 'RECON_PORT was integer, and is now text', (all) => (all.RECON_PORT = 'text')],
    ['exports', 'recon/client is gone', (all) => rename(all, 'recon/client')],
    ['exports', 'recon/client connect is gone', (all) => rename(all['recon/client'], 'connect')],
    ['exports', 'address was string', (all) => (all['recon/client'].ConnectOptions.address = 'URL')],
  ])('of %s says "%s"', (part, expected, change) => {
    expect(breaksAfter(part, change)).toContainEqual(expect.stringContaining(expected));
  });

  it.each<[Part, string, (current: any) => unknown]>([
    ['openapi', 'a field', (api) => (report(api).properties.more = { type: 'string' })],
    ['openapi', 'a parameter', (api) => dns(api).parameters.push({ in: 'query', name: 'more', schema: {} })],
    ['openapi', 'room in a limit', (api) => (limit(api).schema.maximum *= 2)],
    ['commands', 'a flag', (all) => (all['recon import'].flags['--more'] = { takes: 'a value' })],
    ['exports', 'a member', (all) => (all['recon/client'].ConnectOptions.more = 'string')],
  ])('of %s allows %s to be added', (part, _, change) => {
    expect(breaksAfter(part, change)).toEqual([]);
  });
});
