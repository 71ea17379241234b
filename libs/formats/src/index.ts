// Reads outside formats into batches of checked records. It stores nothing and contacts nothing.
export { type Destination, ImportFile } from './import-file.js';
export { type LogLayout, readLogLines } from './log-lines.js';
export { checkOptions, type Options } from './options.js';
export { StreamBatch } from './stream-batch.js';
export { formatNamed } from './formats/recognition.js';
export { MAX_PROBLEMS, type Tally } from './input/tally.js';
export type { DirectoryPage } from './records/file-state.js';
export type { Batches, Kind } from './records/kinds.js';
export type { TeamUpdate } from './records/teams.js';

// For the clients of certificate logs and certificate searches.
export {
  addCertificate,
  type Certificate,
  certificateTime,
  NO_DETAILS,
} from './formats/certificates/certificate.js';
export { parseCrtshRow } from './formats/certificates/crtsh.js';
export { parseCtEntry } from './formats/certificates/ct-entries.js';
export { normaliseDistinguishedName } from './formats/certificates/distinguished-name.js';
export { parseLogEntry, tileLeafLength } from './formats/certificates/log-entry.js';
export { type JsonObject, optionalScalar, optionalTexts, parseObject, requiredObject } from './input/json.js';
export { validitySeconds } from './records/dns.js';

// For the dnstap listener.
export { Handshake, readDnstap } from './wire/dnstap.js';
export { FrameReader } from './wire/frame-streams.js';
