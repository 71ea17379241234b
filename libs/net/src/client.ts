import { type Address, unmapped } from './address.js';
import { prefixAround } from './prefix.js';

// One subscriber has at least a /64, and can use any address in it.
const IPV6_CLIENT_LENGTH = 64;

/** The key under which rate limits count a client: its IPv4 address, or its IPv6 /64. */
export function clientOf(address: Address): string {
  const plain = unmapped(address);
  return plain.family === 4 ? plain.text : prefixAround(plain, IPV6_CLIENT_LENGTH).text;
}
