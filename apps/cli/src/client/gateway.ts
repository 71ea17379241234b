import { ApiError, Client } from '#api/http';
import { DataFolder, type LocalOptions } from '../local/data-folder.js';
import { invocation } from '../local/invocation.js';
import { Unreachable, UsageError } from '../terminal/exit.js';
import { nodeTransport, type TransportOptions } from './transport.js';

/** The package's HTTP client, on the command line's own transport. */
export class Gateway extends Client {
  constructor(options: TransportOptions & { readonly key: string | undefined }) {
    super({ url: options.url, key: options.key, transport: nodeTransport(options) });
  }

  isReady(): Promise<boolean> {
    return this.request('GET /readyz').then(
      () => true,
      () => false,
    );
  }
}

/** The gateway at RECON_URL, or else the local stack's. The local admin key goes to the local stack alone. */
export function connect(options: LocalOptions, stopWaiting?: AbortSignal): Gateway {
  const folder = new DataFolder(options);
  const local = folder.runningStack();
  const url = process.env.RECON_URL || local?.url;
  if (!url) {
    const start = invocation(['up'], options);
    throw new Unreachable(
      `no stack is running on ${folder.path}; start one with "${start}", or set RECON_URL`,
    );
  }
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new UsageError('RECON_URL must be an HTTP address, such as http://127.0.0.1:8080');
  }
  const localKey = local && new URL(local.url).href === new URL(url).href ? local.adminKey : undefined;
  return new Gateway({ url, key: process.env.RECON_API_KEY?.trim() || localKey, stopWaiting });
}

/** For a `catch` that takes "nothing found" for an answer. It throws any other error again. */
export function ignoreEmptyResult(error: unknown): undefined {
  if (error instanceof ApiError && error.errorName === 'empty_result') return undefined;
  throw error;
}
