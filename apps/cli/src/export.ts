import { connect } from './client/gateway.js';
import type { LocalOptions } from './local/data-folder.js';
import { CommandError, EXIT } from './terminal/exit.js';
import { print, reasonOf } from './terminal/messages.js';

export interface ExportOptions extends LocalOptions {
  readonly full?: boolean;
}

export async function exportRecords(options: ExportOptions): Promise<void> {
  const reply = await connect(options).send('GET /v1/export', { query: { full: options.full } });
  try {
    for await (const chunk of reply.body) if (!(await print(chunk))) return;
  } catch (error) {
    throw new CommandError(`the export is incomplete: ${reasonOf(error)}`, EXIT.partial);
  }
}
