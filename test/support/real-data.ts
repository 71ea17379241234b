import { resolve } from 'node:path';
import { ROOT } from './environment.js';

/** A path in the folder of real public files, which is not part of the repository. */
export const realFile = (path: string) =>
  resolve(ROOT, process.env.RECON_TEST_DATA ?? '../shared/data', path);
