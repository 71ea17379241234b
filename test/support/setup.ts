import { environment } from './environment.js';
import { captureLog } from './log.js';

// Services that run inside a test read their settings here, so they too must not reach beyond loopback.
const testSettings = Object.entries(process.env).filter(([name]) => name.startsWith('RECON_TEST_'));
const settings = environment(Object.fromEntries(testSettings));
for (const name of Object.keys(process.env)) if (!(name in settings)) delete process.env[name];
Object.assign(process.env, settings);

captureLog();
