// Installs Recon outside the checkout and uses it: from a tarball, or with --git from the last commit.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { ROOT } from './checkout.js';
import { USER_ENVIRONMENT, withStack } from './scratch-stack.js';

const { git } = parseArgs({ options: { git: { type: 'boolean' } } }).values;
const folder = mkdtempSync(join(tmpdir(), 'recon-package-'));

/** @param {string} cwd @param {string[]} words */
function npm(cwd, ...words) {
  const flags = ['--prefer-offline', '--loglevel=error', '--no-audit', '--no-fund'];
  execFileSync('npm', [...words, ...flags], { cwd, env: USER_ENVIRONMENT, stdio: 'inherit' });
}

function installTarball() {
  npm(ROOT, 'pack', '--pack-destination', folder);
  const [tarball] = readdirSync(folder);
  // Recon must not need its dependencies' install scripts, which npm may be set to refuse.
  npm(folder, 'install', '--global', '--prefix', folder, '--ignore-scripts', `./${tarball}`);
  return join(folder, 'bin/recon');
}

function installFromGit() {
  writeFileSync(join(folder, 'package.json'), '{}');
  npm(folder, 'install', `git+${pathToFileURL(join(ROOT, '.git')).href}`);
  return join(folder, 'node_modules/.bin/recon');
}

/** @param {string} url @param {RequestInit} [request] */
async function textAt(url, request) {
  const reply = await fetch(url, request);
  assert.equal(reply.status, 200, `${url} answered ${reply.status}`);
  return reply.text();
}

/**
 * Searches with `recon/http`, from a script beside the installed package, and gives the AS number that it finds.
 * @param {string} launcher @param {string} url
 */
function asnByHttpClient(launcher, url) {
  const installed = join(realpathSync(launcher), '../..');
  assert.ok(existsSync(join(installed, 'dist/libs/api/src/http.d.ts')), 'recon/http has no types');
  const script = `import { Client } from 'recon/http';
    const client = new Client({ url: process.argv[1] });
    const stream = client.stream('POST /v1/subdomains/{domain}', { path: { domain: 'installed.example' } });
    for await (const { ipv4 } of stream) console.log(ipv4[0].closest_prefix.asns[0].asn);`;
  const options = { cwd: join(installed, '../..'), env: USER_ENVIRONMENT };
  return Number(execFileSync(process.execPath, ['--input-type=module', '--eval', script, url], options));
}

try {
  const launcher = git ? installFromGit() : installTarball();
  await withStack({ launcher, folder, args: ['--sample'] }, async (url, recon) => {
    writeFileSync(join(folder, 'hosts.csv'), 'host,ip\nwww.installed.example,192.0.2.7\n');
    await recon('import', 'hosts.csv');
    assert.equal(await recon('subdomains', 'installed.example'), 'www.installed.example\n');
    assert.match(await textAt(`${url}/v1/subdomains/installed.example`, { method: 'POST' }), /"asn":64496/);
    assert.equal(asnByHttpClient(launcher, url), 64_496);

    const script = /<script[^>]* src="([^"]+)"/.exec(await textAt(url))?.[1];
    assert.ok(script, 'the console has no script');
    await textAt(new URL(script, url).href);
    await textAt(`${url}/docs/swagger-ui-bundle.js`);
  });
  console.log(`Installed from ${git ? 'git' : 'a tarball'}, Recon imports, searches and serves the console.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
