import type { StreamedSighting, StreamedSubdomain } from '#api';

export interface Sighting {
  readonly address: string;
  readonly latest: boolean;
  readonly from: number;
  readonly to: number;
  /** The cloud, or else the AS. Empty where unknown. */
  readonly provider: string;
  readonly asn: number | undefined;
  /** The feeds that list the address now. */
  readonly feeds: string[];
  readonly everListed: boolean;
  /** Set for unrouted special-purpose space, such as 10.0.0.0/8. Feeds list all of it, so that says nothing of a host. */
  readonly bogon?: { readonly purpose: string; readonly feeds: string[] };
}

/** A name with only what the view needs, since there may be very many. */
export interface Name extends Omit<StreamedSubdomain, 'ipv4' | 'ipv6'> {
  readonly history: Sighting[];
  /** The addresses seen last, the listed ones first. */
  readonly latest: Sighting[];
}

export function nameFrom({ ipv4, ipv6, ...rest }: StreamedSubdomain): Name {
  const history = [...ipv4, ...ipv6].map(sightingFrom);
  const latest = history.filter((one) => one.latest).sort((a, b) => b.feeds.length - a.feeds.length);
  return { ...rest, history, latest };
}

function sightingFrom(streamed: StreamedSighting): Sighting {
  const { address, latest, seen_at: seen, reputation = [] } = streamed;
  const origin = streamed.closest_prefix?.asns?.[0];
  const provider = streamed.provider?.name ?? origin?.name ?? (origin ? `AS${origin.asn}` : '');
  const feeds = reputation.filter(({ current }) => current).map(({ name }) => name);
  const sighting = { address, latest, from: seen.at(-1)!, to: seen[0]!, provider, asn: origin?.asn };
  const purpose = origin ? undefined : streamed.special_purpose;
  return purpose
    ? { ...sighting, feeds: [], everListed: false, bogon: { purpose, feeds } }
    : { ...sighting, feeds, everListed: reputation.length > 0 };
}

export const feedCount = ({ latest }: Name): number => latest[0]?.feeds.length ?? 0;
