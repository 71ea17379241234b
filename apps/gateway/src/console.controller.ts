import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { Controller } from '@nestjs/common';
import type { MediaTypeOf } from '#api';
import { Failure } from '#runtime';
import type { Exchange } from './http/exchange.js';
import type { Input } from './http/parameters.js';
import { Payload } from './http/payload.js';
import { Route } from './http/route.js';

type AssetType = MediaTypeOf<'GET /assets/{file}'>;

const FOLDER = new URL('dist/console/', import.meta.resolve('recon/package.json'));
const ASSET_NAME = /^[\w-]{1,100}\.(?:js|css|svg)$/;

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** Serves the built web console. Its files hold no data, so they need no key and use no quota. */
@Controller()
export class ConsoleController {
  @Route('GET /')
  async page(exchange: Exchange): Promise<Payload<'text/html'>> {
    const page = await fileAt('index.html', 'no-cache', exchange);
    if (!page) throw new Failure('not_found', 'the console is not built; run "npm run build"');
    return new Payload('text/html', page);
  }

  /** An asset's name has a hash of its content, so it never goes stale. */
  @Route('GET /assets/{file}')
  async asset(
    exchange: Exchange,
    { path: { file } }: Input<'GET /assets/{file}'>,
  ): Promise<Payload<AssetType>> {
    const asset =
      ASSET_NAME.test(file) &&
      (await fileAt(`assets/${file}`, 'public, max-age=31536000, immutable', exchange));
    if (!asset) throw new Failure('not_found', 'the console has no such file');
    // An image declares its own encoding.
    if (extname(file) === '.svg') return new Payload('image/svg+xml', asset, 'image/svg+xml');
    return new Payload(extname(file) === '.css' ? 'text/css' : 'text/javascript', asset);
  }
}

/** Reads a file and sets the headers that it is served with. Gives undefined where there is no such file. */
async function fileAt(path: string, caching: string, { reply }: Exchange): Promise<Buffer | undefined> {
  try {
    const content = await readFile(new URL(path, FOLDER));
    reply.headers({
      'Cache-Control': caching,
      'Content-Security-Policy': POLICY,
      'X-Content-Type-Options': 'nosniff',
      // A view's URL names what is being investigated.
      'Referrer-Policy': 'no-referrer',
    });
    return content;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
