export * from './coalesce.js';
export * from './connection.js';
export type { Client, Handlers } from './definition.js';
export * from './serves.js';
export * from './service.js';
