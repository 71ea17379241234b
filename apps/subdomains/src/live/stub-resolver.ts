import { getServers } from 'node:dns';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Answer as WireRecord, DecodedPacket } from 'dns-packet';
import { type Answer, attempt, type DomainName, type Family, parseAnswer, parseName, RR } from '#net';
import { integerSetting, listSetting } from '#runtime';
import { exchange } from './exchange.js';
import { type NameServer, parseNameServer } from './name-server.js';

const NOERROR = 0;
const NXDOMAIN = 3;
const TRIES = 3;

export interface ResolvedRecord {
  readonly name: DomainName;
  readonly rrtype: number;
  readonly answer: Answer;
  readonly ttl: number | undefined;
}

export interface Resolved {
  /** The aliases from the name onwards, then the addresses at their end. */
  readonly records: readonly ResolvedRecord[];
  /** The name at the chain's end, where the resolver says that it does not exist. */
  readonly missing: DomainName | undefined;
}

/** Asks recursive resolvers. Node's own resolver would hide the chain of aliases and whose each address is. */
export class StubResolver {
  private nextServer = 0;

  constructor(
    private readonly servers: readonly NameServer[],
    private readonly timeoutMs: number,
  ) {}

  static fromSettings(): StubResolver {
    const configured = listSetting('RECON_DNS_SERVERS', parseNameServer);
    const system = (): NameServer[] =>
      getServers().flatMap((server) => attempt(parseNameServer, server) ?? []);
    return new StubResolver(
      configured.length > 0 ? configured : system(),
      integerSetting('RECON_DNS_TIMEOUT_MS', 2000),
    );
  }

  /** Undefined when no resolver gave a usable answer in time. */
  async resolve(name: DomainName, family: Family, signal: AbortSignal): Promise<Resolved | undefined> {
    signal.throwIfAborted();
    const type = family === 4 ? 'A' : 'AAAA';
    const over = new AbortController();
    const timer = setTimeout(() => over.abort(), this.timeoutMs);
    const stop = AbortSignal.any([signal, over.signal]);
    try {
      return resolvedFrom(await this.ask(name, type, stop), name, type);
    } catch {
      signal.throwIfAborted();
      return undefined;
    } finally {
      clearTimeout(timer);
      over.abort();
    }
  }

  /** Each try goes to the next server, when the one before it fails or is slow. A slow one may still answer. */
  private ask(name: DomainName, type: 'A' | 'AAAA', signal: AbortSignal): Promise<DecodedPacket> {
    const first = this.nextServer++;
    const tries = Math.max(TRIES, this.servers.length);
    const tryFrom = async (index: number): Promise<DecodedPacket> => {
      signal.throwIfAborted();
      const server = this.servers[(first + index) % this.servers.length];
      if (!server) throw new Error('no resolver is configured');
      const reply = exchange(server, { name, type }, signal).then(usable);
      if (index + 1 === tries) return reply;
      const tooSlow = sleep(this.timeoutMs / tries, undefined, { signal });
      const answered = await Promise.race([reply.catch(() => undefined), tooSlow]);
      return answered ?? Promise.any([reply, tryFrom(index + 1)]);
    };
    return tryFrom(0);
  }
}

function rcodeOf(reply: DecodedPacket): number {
  return (reply.flags ?? 0) & 0xf;
}

function usable(reply: DecodedPacket): DecodedPacket {
  if (rcodeOf(reply) === NOERROR || rcodeOf(reply) === NXDOMAIN) return reply;
  throw new Error(`the resolver answered with code ${rcodeOf(reply)}`);
}

/** Keeps only the records on the way from the name that was asked; other records in a reply cannot be trusted. */
function resolvedFrom(reply: DecodedPacket, asked: DomainName, type: 'A' | 'AAAA'): Resolved {
  const recordsOf = (name: DomainName, wanted: 'A' | 'AAAA' | 'CNAME'): ResolvedRecord[] =>
    (reply.answers ?? []).flatMap((record: WireRecord) =>
      record.type === wanted && attempt(parseName, record.name) === name
        ? [{ name, rrtype: RR[wanted], answer: parseAnswer(RR[wanted], record.data), ttl: record.ttl }]
        : [],
    );

  const records: ResolvedRecord[] = [];
  let name = asked;
  while (!records.some((record) => record.name === name)) {
    const [alias] = recordsOf(name, 'CNAME');
    if (alias?.answer.kind !== 'host') break;
    records.push(alias);
    name = alias.answer.host;
  }
  return {
    records: [...records, ...recordsOf(name, type)],
    missing: rcodeOf(reply) === NXDOMAIN ? name : undefined,
  };
}
