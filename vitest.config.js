import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const POSTGRES = 'test/support/postgres.ts';
// Under this condition, the #names in package.json lead to the source rather than to dist/.
const FROM_SOURCE = { conditions: ['source', 'node'] };

/** A tier of tests; docs/testing.md says what belongs in each. */
function tier(name, include, options = {}) {
  return { extends: true, test: { name, include, ...options } };
}

export default defineConfig({
  oxc: { target: 'es2024', decorator: { legacy: true, emitDecoratorMetadata: true } },
  resolve: {
    alias: {
      'recon/client': fileURLToPath(new URL('libs/client/src/index.ts', import.meta.url)),
      'recon/http': fileURLToPath(new URL('libs/api/src/http.ts', import.meta.url)),
    },
  },
  // The first is for the tests, and the second for their global set-up.
  ssr: { resolve: FROM_SOURCE },
  environments: { __vitest__: { resolve: FROM_SOURCE } },
  test: {
    globals: true,
    setupFiles: 'test/support/setup.ts',
    // Loading Nest, TypeORM and gRPC again for each file would take longer than most suites do.
    isolate: false,
    fsModuleCache: true,
    // Suites that run a whole stack use every core by themselves.
    maxWorkers: 2,
    // These only end a test that would otherwise hang.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      tier('unit', ['{apps,libs}/**/*.spec.ts', 'test/unit/**/*.spec.ts']),
      tier('integration', ['test/integration/**/*.spec.ts'], { globalSetup: POSTGRES }),
      tier('process', ['test/process/**/*.spec.ts'], { globalSetup: POSTGRES }),
      tier('real-data', ['test/real-data/**/*.spec.ts'], { globalSetup: POSTGRES }),
    ],
  },
});
