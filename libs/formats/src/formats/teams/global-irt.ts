import { directoryJson } from './directory-json.js';
import { GLOBAL_IRT } from './vocabularies.js';

/** The answers of a Global IRT directory. */
export const globalIrt = directoryJson('global-irt', GLOBAL_IRT);
