import { readFileSync } from 'node:fs';
import type { Api, Call } from './api.js';
import { ROOT } from './environment.js';

export const caseFile = (path: string) => readFileSync(`${ROOT}test/fixtures/cases/${path}`, 'utf8');

/** Calls on the list of imports that must succeed. Each gives the reply's record. */
export function importsOf(api: Api) {
  async function record(method: string, path: string, call?: Call) {
    const reply = await api.send(method, path, call);
    if (reply.status !== 200) throw new Error(`${method} ${path} was refused: ${reply.text}`);
    return reply.json.data.records[0];
  }
  return {
    show: (id: string, call?: Call) => record('GET', `/v1/imports/${id}`, call),
    newest: (query = '', call?: Call) => record('GET', `/v1/imports?${query}`, call),
    undo: (id: string, call?: Call) => record('DELETE', `/v1/imports/${id}`, call),
    forget: (body: object, call?: Call) => record('POST', '/v1/forget', { body, ...call }),
    prune: (query: string) => record('POST', `/v1/prune?${query}`),
  };
}
