import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

/** A remote server that answers as it is told, for replies that a sound stack does not give on demand. */
export async function startScriptedGateway() {
  const requests: IncomingMessage[] = [];
  let script: RequestListener[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    script.shift()!(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    /** Sets the replies to the next requests, in order. */
    answer(...replies: RequestListener[]) {
      requests.length = 0;
      script = replies;
    },
    close: () => server.close().closeAllConnections(),
  };
}
