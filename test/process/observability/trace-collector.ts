import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

/** An OTLP/HTTP collector that keeps each span with the name of its service. */
export async function startTraceCollector() {
  const spans: any[] = [];
  async function receive(request: IncomingMessage, response: ServerResponse) {
    if (request.url !== '/v1/traces') return void response.writeHead(404).end();
    for (const { resource, scopeSpans } of ((await json(request)) as any).resourceSpans) {
      const service = resource.attributes.find(({ key }: any) => key === 'service.name').value.stringValue;
      for (const scope of scopeSpans) spans.push(...scope.spans.map((span: any) => ({ ...span, service })));
    }
    response.writeHead(200, { 'content-type': 'application/json' }).end('{}');
  }
  const server = createServer(
    (request, response) => void receive(request, response).catch(() => response.destroy()),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}`,
    spans,
    stop: () => server.close().closeAllConnections(),
    resume: () => once(server.listen(port, '127.0.0.1'), 'listening'),
  };
}
