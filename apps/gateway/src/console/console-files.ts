import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { FastifyReply } from 'fastify';
import { Failure } from '#runtime';

const FOLDER = new URL('dist/console/', import.meta.resolve('recon/package.json'));
const ASSET_NAME = /^[\w-]{1,100}\.(?:js|css|svg)$/;

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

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

/** The built console, with the headers that it is served under. */
export class ConsoleFiles {
  async page(reply: FastifyReply): Promise<Buffer> {
    const page = await this.send('index.html', 'no-cache', reply);
    if (!page) throw new Failure('not_found', 'the console is not built; run "npm run build"');
    return page;
  }

  /** An asset's name has a hash of its content, so it never goes stale. */
  async asset(name: string, reply: FastifyReply): Promise<Buffer> {
    const asset =
      ASSET_NAME.test(name) &&
      (await this.send(`assets/${name}`, 'public, max-age=31536000, immutable', reply));
    if (!asset) throw new Failure('not_found', 'the console has no such file');
    return asset;
  }

  private async send(path: string, caching: string, reply: FastifyReply): Promise<Buffer | undefined> {
    try {
      const content = await readFile(new URL(path, FOLDER));
      reply.headers({
        'Content-Type': TYPES[extname(path)],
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
}
