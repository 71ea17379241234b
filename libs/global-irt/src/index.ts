export * from './abuse-mailboxes.js';
export * from './data-v1.js';
export * from './properties.js';
