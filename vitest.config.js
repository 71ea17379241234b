import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const POSTGRES = 'test/support/postgres.ts';

/** A tier of tests; docs/testing.md says what belongs in each. */
function tier(name, include, options = {}) {
  return { extends: true, test: { name, include, ...options } };
}

export default defineConfig({
  oxc: { target: 'es2024', decorator: { legacy: true, emitDecoratorMetadata: true } },
  resolve: {
    alias: { 'recon/client': fileURLToPath(new URL('libs/client/src/index.ts', import.meta.url)) },
  },
  // Under this condition, the #names in package.json lead to the source rather than to dist/.
  ssr: { resolve: { conditions: ['source', 'node'] } },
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
