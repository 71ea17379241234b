import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { Controller } from '@nestjs/common';
import type { OpenApiDocument } from '#api';
import { Failure } from '#runtime';
import type { Exchange } from '../http/exchange.js';
import type { Input } from '../http/parameters.js';
import { Payload } from '../http/payload.js';
import { Route } from '../http/route.js';
import { openApiDocument } from './document.js';

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const PAGE = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Recon API</title>
    <link rel="icon" href="data:," />
    <link rel="stylesheet" href="/docs/swagger-ui.css" />
  </head>
  <body>
    <main id="docs"></main>
    <script src="/docs/swagger-ui-bundle.js"></script>
    <script src="/docs/start.js"></script>
  </body>
</html>
`;

const START_SCRIPT = `SwaggerUIBundle({
  url: '/openapi.json',
  dom_id: '#docs',
  deepLinking: true,
  validatorUrl: null,
  defaultModelsExpandDepth: 0,
});
`;

/** Serves the OpenAPI document, and Swagger UI for browsing it. */
@Controller()
export class OpenApiController {
  private json: string | undefined;

  /** The document is built when it is first asked for, so that start-up does not pay for it. */
  @Route('GET /openapi.json')
  document(): Payload<'application/json', OpenApiDocument> {
    return new Payload('application/json', (this.json ??= JSON.stringify(openApiDocument())));
  }

  @Route('GET /docs')
  page({ reply }: Exchange): Payload<'text/html'> {
    reply.header('Content-Security-Policy', POLICY);
    return new Payload('text/html', PAGE);
  }

  @Route('GET /docs/{file}')
  async file(
    { reply }: Exchange,
    { path }: Input<'GET /docs/{file}'>,
  ): Promise<Payload<'text/css' | 'text/javascript'>> {
    const content = await contentOf(path.file);
    reply.header('Cache-Control', 'max-age=3600');
    return new Payload(path.file.endsWith('.css') ? 'text/css' : 'text/javascript', content);
  }
}

async function contentOf(file: string): Promise<string> {
  if (file === 'start.js') return START_SCRIPT;
  if (file !== 'swagger-ui.css' && file !== 'swagger-ui-bundle.js')
    throw new Failure('not_found', 'the page has no such file');
  return readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${file}`), 'utf8');
}
