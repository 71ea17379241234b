import { Failure } from '#runtime';
import {
  type CaptureFile,
  isPcap,
  isPcapng,
  type Packet,
  PcapFile,
  PcapngFile,
} from '../../capture/capture-file.js';
import { DnsTraffic } from '../../capture/traffic.js';
import type { Format } from '../format.js';
import { sensorSink } from './sensor-sink.js';

/** A packet capture, in pcap or pcapng. Problems are numbered by packet, as in Wireshark. */
export const pcap: Format<'dns'> = {
  name: 'pcap',
  kinds: ['dns'],

  recognises: ({ bytes }) => isPcap(bytes) || isPcapng(bytes),

  async read(input, sink) {
    const file = captureFileFor(input.sample.bytes);
    const traffic = new DnsTraffic(sensorSink(input, sink));
    const add = (packet: Packet): void => traffic.add(packet);
    let number = 0;
    try {
      for await (const chunk of input.bytes()) {
        for (const packet of file.write(chunk)) input.record(++number, add, packet);
      }
      file.end();
    } finally {
      // Whole responses may be waiting behind a gap, even in a file that breaks off.
      traffic.end();
    }
  },
};

function captureFileFor(head: Buffer): CaptureFile {
  if (isPcap(head)) return new PcapFile();
  if (isPcapng(head)) return new PcapngFile();
  throw new Failure('invalid', 'the file does not start as a pcap or pcapng capture does');
}
