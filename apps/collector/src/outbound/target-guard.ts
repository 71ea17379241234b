import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { quote } from '#net';
import { Failure } from '#runtime';

export type Resolve = (host: string) => Promise<string[]>;

/** A URL that Recon will not fetch. Trying again cannot help. */
export class ForbiddenTarget extends Failure {
  constructor(message: string) {
    super('invalid', message);
  }
}

/** Keeps the URLs that people give from reaching this machine or its networks. */
export class TargetGuard {
  constructor(
    readonly allowsPrivate: boolean,
    private readonly resolve: Resolve = systemResolve,
  ) {}

  /**
   * Parses a URL and makes the checks that need no DNS lookup: its scheme, and a host that is an address or
   * `localhost`.
   */
  parse(text: string): URL {
    const url = parseHttpUrl(text);
    const host = hostOf(url);
    if (isIP(host)) this.check(host, [host]);
    else if (/(?:^|\.)localhost\.?$/.test(host)) this.check(host, ['127.0.0.1']);
    return url;
  }

  /**
   * Resolves a host, and throws unless all its addresses are public. Connect to these, since a second lookup may
   * give others.
   */
  async addressesOf(host: string): Promise<string[]> {
    return this.check(host, await this.resolve(host));
  }

  private check(host: string, addresses: string[]): string[] {
    const privateAddress = this.allowsPrivate ? undefined : addresses.find((address) => !isPublic(address));
    if (privateAddress === undefined) return addresses;
    const subject = privateAddress === host ? host : `${host} is at ${privateAddress}, which`;
    throw new ForbiddenTarget(`${subject} is not a public address; RECON_ALLOW_PRIVATE_URLS=true allows it`);
  }
}

export function parseHttpUrl(text: string, base?: URL): URL {
  const url = URL.parse(text, base?.href);
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  const withoutSecrets = text.replace(/^(\w+:\/\/)?.*@/s, '$1').replace(/\?.*/s, '');
  throw new ForbiddenTarget(`${quote(withoutSecrets)} is not an http or https URL`);
}

export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}

/** A URL for logs and errors, without its credentials and query, which may be secret. */
export function redactedUrl(url: URL): string {
  return url.origin + url.pathname;
}

function isPublic(text: string): boolean {
  const address = ipaddr.process(text);
  // NAT64 reaches the IPv4 address in the last four bytes.
  if (address.range() === 'rfc6052' && text.startsWith('64:ff9b::')) {
    return ipaddr.fromByteArray(address.toByteArray().slice(12)).range() === 'unicast';
  }
  return (
    address.range() === 'unicast' &&
    (address.kind() === 'ipv4' || address.match(ipaddr.parseCIDR('2000::/3')))
  );
}

async function systemResolve(host: string): Promise<string[]> {
  return (await lookup(host, { all: true })).map(({ address }) => address);
}
