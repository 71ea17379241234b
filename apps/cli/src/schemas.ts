import 'reflect-metadata';
import { pathToFileURL } from 'node:url';
import { type ServiceName, SERVICES } from '#runtime';
import type { Schema } from '#storage';
import { builtModule } from './checkout.js';

/** What a service's storage/schema.ts exports. */
export interface SchemaModule {
  readonly schema: Schema;
  /** Tables that a library makes for itself, and that the service fills again. A backup leaves them out. */
  readonly transientTables?: () => Promise<string[]>;
}

export function loadSchemas(services: readonly ServiceName[] = SERVICES): Promise<SchemaModule[]> {
  return Promise.all(
    services.map(
      (service) =>
        import(pathToFileURL(builtModule(service, 'storage/schema')).href) as Promise<SchemaModule>,
    ),
  );
}
