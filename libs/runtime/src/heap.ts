import { setFlagsFromString } from 'node:v8';

// V8 reads these as it runs. One that a later Node lacks is reported, and does no harm.
const FLAGS = [
  // One bulk load would otherwise teach V8 to put every later batch straight into the old heap.
  '--no-allocation-site-pretenuring',
  // The heap would otherwise settle at four times what is in use, and the rest is garbage.
  '--heap-growing-percent=75',
  // Each 64 MB of buffers that pass through would otherwise start a full collection.
  '--external-memory-accounted-in-global-limit',
  // Its helper threads spin, while other services want the cores.
  '--no-parallel-scavenge',
];

/** Suits the garbage collector to a service that passes batches on and shares its machine. */
export function tuneHeap(): void {
  for (const flag of FLAGS) setFlagsFromString(flag);
}
