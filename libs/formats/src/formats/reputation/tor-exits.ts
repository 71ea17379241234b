import { Malformed, parseTime } from '#net';
import type { Format } from '../format.js';

const NODE = /^ExitNode\s+[\da-f]{40}$/i;
const DATED = /^(?:Downloaded|Published|LastStatus|ExitAddress\s+(\S+))\s+(\S+)\s+(\d\d:\d\d:\d\d)$/i;

/** The Tor Project's exit-addresses: for each relay, the addresses that a test saw it exit from, and when. */
export const torExits: Format<'feed'> = {
  name: 'tor-exits',
  kinds: ['feed'],

  recognises: (sample) => sample.linesMatch((line) => NODE.test(line) || /^ExitAddress\s/i.test(line)),

  async read(input, sink) {
    sink.describe({ source: 'tor-exits', category: 'anonymizers' });
    let newest = 0;
    let awaitsAddress = false;
    await input.lines((line) => {
      if (line.startsWith('@type ')) return;
      if (NODE.test(line)) {
        awaitsAddress = true;
        return;
      }
      if (/^ExitAddress/i.test(line)) awaitsAddress = false;
      const [, address, day, clock] = DATED.exec(line) ?? [];
      if (!day) throw new Malformed(line, 'is not a line of an exit list');
      const time = parseTime(`${day} ${clock}`);
      newest = Math.max(newest, time);
      if (address) sink.feed.entry(address, { lastSeen: time });
    });
    if (awaitsAddress) throw input.truncated('the file is truncated: its last relay has no address');
    if (newest > 0) sink.describe({ time: newest });
  },
};
