// Saves a small backup of this release, with rows in every schema, and its key, for test/process/release to restore.
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './checkout.js';
import { withStack } from './scratch-stack.js';

const PRIVATE_RECORD = {
  rrname: 'intranet.example.com',
  rrtype: 'A',
  rdata: '192.0.2.200',
  time_first: 1_700_000_000,
  time_last: 1_710_000_000,
  count: 7,
};

const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const fixture = join(ROOT, 'test/fixtures/releases', version);
const folder = mkdtempSync(join(tmpdir(), 'recon-fixture-'));
const feed = createServer((_, reply) =>
  reply.setHeader('Last-Modified', 'Sun, 01 Jun 2025 00:00:00 GMT').end('198.51.100.77\n'),
).listen(0, '127.0.0.1');
await once(feed, 'listening');
const { port } = /** @type {import('node:net').AddressInfo} */ (feed.address());

try {
  const launcher = join(ROOT, 'bin/recon.js');
  const variables = { RECON_ALLOW_PRIVATE_URLS: 'true', NO_PROXY: '127.0.0.1' };
  await withStack({ launcher, folder, args: ['--sample'], variables }, async (_, recon) => {
    const key = await recon('keys', 'create', '--name', 'fixture', '--customer', 'acme');
    // A network's watch and a disabled source send nothing out, whenever they are restored.
    await recon('watch', 'add', '192.0.2.0/24');
    await recon('sources', 'add', 'local', `http://127.0.0.1:${port}/`, '--feed', 'local');
    await recon('sources', 'run', 'local');
    await recon('sources', 'disable', 'local');
    writeFileSync(join(folder, 'private.cof'), JSON.stringify(PRIVATE_RECORD));
    await recon('import', 'private.cof', '--customer', 'acme');
    console.log(await recon('backup', `${fixture}.backup`));
    writeFileSync(`${fixture}.key`, key);
  });
} finally {
  feed.close();
  rmSync(folder, { recursive: true, force: true });
}
