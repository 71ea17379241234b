import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const ADMIN_KEY = 'the-admin-key-of-a-test-topology';

export type Variables = Record<string, string | undefined>;

/** The environment of tested code: none of the developer's settings, and no resolver or source but loopback. */
export function environment(variables: Variables = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(RECON_|DATABASE_|REDIS_|OTEL_)|^(https?|no)_proxy$/i.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    NODE_COMPILE_CACHE: `${ROOT}node_modules/.cache/recon`,
    RECON_DNS_SERVERS: '127.0.0.1:9',
    RECON_CRTSH_URL: 'off',
    RECON_CERTSPOTTER_URL: 'off',
    RECON_SOURCES_MIRROR: 'http://127.0.0.1:9',
    ...variables,
  };
}
