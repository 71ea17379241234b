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

export const TCP = 6;
export const UDP = 17;

const DNS_PORT = 53;
const FRAGMENT_HEADER = 44;
/** Hop-by-hop options, routing and destination options. */
const EXTENSION_HEADERS = new Set([0, 43, 60]);

export interface Datagram {
  /** The source's address and then the destination's. */
  readonly addresses: Buffer;
  readonly protocol: number;
  readonly payload: Buffer;
  readonly fragment?: Fragment | undefined;
}

export interface Fragment {
  readonly id: number;
  readonly offset: number;
  readonly more: boolean;
}

/** Whether a payload of UDP or TCP comes from a name server's port. */
export function isFromServer(payload: Buffer): boolean {
  return payload.length >= 2 && payload.readUInt16BE(0) === DNS_PORT;
}

export function datagramIn(packet: Buffer): Datagram | undefined {
  const version = (packet[0] ?? 0) >> 4;
  if (version === 4 && packet.length >= 20) return ipv4(packet);
  return version === 6 && packet.length >= 40 ? ipv6(packet) : undefined;
}

function ipv4(packet: Buffer): Datagram {
  const flags = packet.readUInt16BE(6);
  // The length is left at zero where the network card does the segmenting.
  const end = packet.readUInt16BE(2) || packet.length;
  return {
    addresses: packet.subarray(12, 20),
    protocol: packet.readUInt8(9),
    payload: packet.subarray((packet.readUInt8(0) & 0x0f) * 4, end),
    fragment: fragmentOf(packet.readUInt16BE(4), (flags & 0x1fff) * 8, flags & 0x2000),
  };
}

function ipv6(packet: Buffer): Datagram {
  let protocol = packet.readUInt8(6);
  let payload = packet.subarray(40, 40 + (packet.readUInt16BE(4) || packet.length));
  while (EXTENSION_HEADERS.has(protocol) && payload.length >= 8) {
    protocol = payload.readUInt8(0);
    payload = payload.subarray((payload.readUInt8(1) + 1) * 8);
  }
  const addresses = packet.subarray(8, 40);
  if (protocol !== FRAGMENT_HEADER || payload.length < 8) return { addresses, protocol, payload };
  const flags = payload.readUInt16BE(2);
  const fragment = fragmentOf(payload.readUInt32BE(4), flags & 0xfff8, flags & 1);
  return { addresses, protocol: payload.readUInt8(0), payload: payload.subarray(8), fragment };
}

function fragmentOf(id: number, offset: number, more: number): Fragment | undefined {
  return offset > 0 || more > 0 ? { id, offset, more: more > 0 } : undefined;
}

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
