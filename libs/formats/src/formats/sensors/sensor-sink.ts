import type { Input } from '../../input/input.js';
import type { Sink } from '../../records/kinds.js';

/** Takes a sensor's records, and word of the answers that cannot be used. */
export interface SensorSink extends Pick<Sink<'dns'>, 'dns'> {
  skip(reason: string): void;
}

export function sensorSink(input: Input, sink: Sink<'dns'>): SensorSink {
  // A sensor may have seen no answers, but a file of no bytes is still a mistake.
  sink.describe({ mayBeEmpty: input.sample.text.trim() !== '' });
  return { dns: sink.dns, skip: (reason) => input.skip(reason) };
}
