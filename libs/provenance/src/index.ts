// What every store needs in order to say where its data came from, and to take it back.
export * from './create-undo-log.js';
export * from './forgetting.js';
export * from './logged-write.js';
export * from './provenance.js';
export * from './provenance.controller.js';
export * from './row-table.js';
export * from './undo-log.js';
export * from './undoable-table.js';
