// Saves the public interface of a built checkout, this one unless another is named, for later releases to keep.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './checkout.js';
import { commandsOf, exportsOf, variablesOf } from './public-interface.js';
import { withStack } from './scratch-stack.js';

const root = resolve(process.argv[2] ?? ROOT);
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const folder = mkdtempSync(join(tmpdir(), 'recon-interface-'));

/** @param {string} path */
const built = (path) => import(pathToFileURL(join(root, 'dist', path)).href);

/** @param {string} name @param {unknown} content */
function save(name, content) {
  const file = join(ROOT, 'test/fixtures/releases', `${version}.${name}.json`);
  writeFileSync(file, `${JSON.stringify(content, null, 1)}\n`, { flag: 'wx' });
}

try {
  await withStack({ launcher: join(root, 'bin/recon.js'), folder, args: [] }, async (url) =>
    save('openapi', await (await fetch(`${url}/openapi.json`)).json()),
  );
  const { createProgram } = await built('apps/cli/src/program.js');
  const { SERVICES, addressVariableOf } = await built('libs/runtime/src/topology.js');
  save('commands', commandsOf(createProgram()));
  save('variables', variablesOf(root, SERVICES.map(addressVariableOf)));
  save('exports', exportsOf(root));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
