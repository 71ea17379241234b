import type { Sample } from '../../input/sample.js';

/** A text that stands above a document's list, which `readJson` passes over. */
export function headingIn(sample: Sample, key: string): string | undefined {
  return new RegExp(`"${key}"\\s*:\\s*"([^"]+)"`).exec(sample.text)?.[1];
}
