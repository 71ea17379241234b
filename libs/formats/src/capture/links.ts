const IP_TYPES = new Set([0x0800, 0x86dd]);
const VLAN_TYPES = new Set([0x8100, 0x88a8, 0x9100]);
const PPPOE_SESSION = 0x8864;
const PPP_IP_TYPES = new Set([0x0021, 0x0057]);

/** Finds the IP packet in a frame, if it carries one. */
type Link = (frame: Buffer) => Buffer | undefined;

const raw: Link = (frame) => frame;
const loopback: Link = (frame) => frame.subarray(4);

/** By the LINKTYPE numbers of tcpdump.org. */
export const LINKS: ReadonlyMap<number, Link> = new Map([
  [0, loopback],
  [1, withEtherType(12, 14)], // Ethernet
  [12, raw],
  [14, raw],
  [101, raw],
  [108, loopback],
  [113, withEtherType(14, 16)], // Linux cooked
  [228, raw],
  [229, raw],
  [276, withEtherType(0, 20)], // Linux cooked, version 2
]);

function withEtherType(typeAt: number, headerSize: number): Link {
  return (frame) => {
    if (frame.length < headerSize) return undefined;
    let type = frame.readUInt16BE(typeAt);
    let at = headerSize;
    for (; VLAN_TYPES.has(type) && at + 4 <= frame.length; at += 4) type = frame.readUInt16BE(at + 2);
    if (type === PPPOE_SESSION && at + 8 <= frame.length && PPP_IP_TYPES.has(frame.readUInt16BE(at + 6))) {
      return frame.subarray(at + 8);
    }
    return IP_TYPES.has(type) ? frame.subarray(at) : undefined;
  };
}
