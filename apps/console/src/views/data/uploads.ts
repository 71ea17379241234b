import type { ImportReport } from '#api';
import { ConnectionError, type Transport } from '#api/http';
import { gateway, toError } from '../../api/client.js';
import { refreshAll } from '../../api/use-query.js';
import { Store } from '../../store.js';

export interface Upload {
  readonly id: number;
  readonly file: File;
  /** The fraction that has been sent, while the file is being sent. */
  readonly sent?: number;
  readonly report?: ImportReport;
  readonly error?: Error;
}

/** Kept outside the view, so that an import goes on while other views are open. */
export const uploads = new Store<readonly Upload[]>([]);

let lastId = 0;

export function choose(files: Iterable<File>): void {
  uploads.set([...Array.from(files, (file) => ({ id: ++lastId, file })), ...uploads.value]);
}

export function dismiss({ id }: Upload): void {
  uploads.set(uploads.value.filter((upload) => upload.id !== id));
}

/** A dry run's report has no ID, and its file can then be imported for real. */
export const isWaiting = ({ report }: Upload): boolean => !report?.id;

/** Sends each file that is waiting, one at a time, since snapshots are applied in order. */
export async function importAll(options: Record<string, string>): Promise<void> {
  addEventListener('beforeunload', confirmLeaving);
  for (const { id, file } of uploads.value.filter(isWaiting)) {
    if (!uploads.value.some((upload) => upload.id === id)) continue;
    const show = (state: Partial<Upload>): void =>
      uploads.set(uploads.value.map((upload) => (upload.id === id ? { id, file, ...state } : upload)));
    show({ sent: 0 });
    try {
      const query = {
        ...options,
        file: file.name,
        modified_at: Math.floor(Math.min(file.lastModified, Date.now()) / 1000),
      };
      const client = gateway({ transport: uploadTransport((sent) => show({ sent })) });
      show({ report: await client.record('POST /v1/imports', { query, file }) });
    } catch (error) {
      show({ error: toError(error) });
    }
  }
  removeEventListener('beforeunload', confirmLeaving);
  refreshAll();
}

const confirmLeaving = (event: Event): void => event.preventDefault();

/** Sends a file with XMLHttpRequest, which unlike fetch tells how much of it has been sent. */
function uploadTransport(onProgress: (sent: number) => void): Transport {
  return ({ method, url, headers, body }) =>
    new Promise((resolve, reject) => {
      const call = new XMLHttpRequest();
      async function* reply(): AsyncGenerator<Uint8Array> {
        yield new Uint8Array(call.response as ArrayBuffer);
      }
      call.open(method, url);
      call.responseType = 'arraybuffer';
      for (const [name, value] of Object.entries(headers)) call.setRequestHeader(name, value);
      call.upload.addEventListener('progress', ({ loaded, total }) => onProgress(total ? loaded / total : 1));
      call.addEventListener('load', () =>
        resolve({
          status: call.status,
          header: (name) => call.getResponseHeader(name) ?? undefined,
          body: reply(),
        }),
      );
      call.addEventListener('error', () =>
        reject(
          new ConnectionError('the upload broke off: check that this is a file, and that Recon is running'),
        ),
      );
      call.send(body as Blob);
    });
}
