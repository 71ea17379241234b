// Memory settings for a service that passes batches on and shares its machine. The figures are from single runs of a
// whole stack on two cores, with one setting left out; docs/performance.md has the method.
import { setFlagsFromString } from 'node:v8';

// V8 reads these as it runs. One that a later Node lacks is reported, and does no harm.
const FLAGS = [
  // One bulk load would otherwise teach V8 to put every later batch straight into the old heap.
  // Without it, large searches took 10.5 s of CPU rather than 9.4, and the services 1,110 MB rather than 1,030.
  '--no-allocation-site-pretenuring',
  // Without the next three, importing routes and records took 19.8 s of CPU rather than 16.3.
  // The heap would otherwise settle at four times what is in use.
  '--heap-growing-percent=75',
  // Each 64 MB of buffers that pass through would otherwise start a full collection.
  '--external-memory-accounted-in-global-limit',
  // The collector's helper threads would otherwise spin while other services want the cores.
  '--no-parallel-scavenge',
];

/** The settings that must be in place before a process starts. `recon up` and the Dockerfile both apply them. */
export const START_UP_TUNING = {
  // V8 sizes the young heap as if each process had the machine to itself. Without this: 1,250 MB rather than 1,030.
  nodeFlag: '--max-semi-space-size=16',
  // glibc keeps freed buffers unless they have pages of their own. Without this: 1,160 MB rather than 1,030.
  variables: { MALLOC_MMAP_THRESHOLD_: '32768' },
} as const;

export function tuneHeap(): void {
  for (const flag of FLAGS) setFlagsFromString(flag);
}
