import type { Schema } from '#storage';
import { CreateAttribution } from './migrations/create-attribution.js';

/** Its reads are lists that SQL filters, and its writes are bulk differences, so it has no entities. */
export const schema: Schema = { name: 'attribution', entities: [], migrations: [CreateAttribution] };
