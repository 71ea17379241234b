import { fileURLToPath } from 'node:url';

/** A path in the checkout or the installed package. */
export function checkoutPath(path: string): string {
  return fileURLToPath(new URL(path, import.meta.resolve('recon/package.json')));
}

/** A built module of another app. Apps are run by path, and never imported by name. */
export function builtModule(app: string, module = 'main'): string {
  return checkoutPath(`dist/apps/${app}/src/${module}.js`);
}
