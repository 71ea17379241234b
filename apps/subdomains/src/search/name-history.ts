import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';
import type { NameKey } from '#net';
import { PUBLIC } from '#tenancy';
import {
  combine,
  mergeSightings,
  type SeenBy,
  seenByBoth,
  type Sighting,
  type Span,
  widen,
} from '../observation.js';

// Few names have both addresses and aliases, and a map is most of a history's size.
const NONE = new Map<never, never>();
const NOBODY: SeenBy = [];

/** All that one caller may know of one name, merged over owners. */
export class NameHistory {
  /** Undefined for a name that was never seen. */
  sighting: Sighting | undefined;
  /** The least private of the owners that have seen it. */
  owner: Owner | undefined;
  seenBy: SeenBy = NOBODY;
  nxdomainAt = 0;
  private addressSpans: Map<string, Span> | undefined;
  private aliasSpans: Map<NameKey, Span> | undefined;

  constructor(readonly key: NameKey) {}

  /** By canonical address. */
  get addresses(): ReadonlyMap<string, Span> {
    return this.addressSpans ?? NONE;
  }

  /** By the key of the CNAME's target. */
  get aliases(): ReadonlyMap<NameKey, Span> {
    return this.aliasSpans ?? NONE;
  }

  noteSighting(sighting: Sighting, seenBy: SeenBy): void {
    this.seenBy = this.sighting ? seenByBoth(this.seenBy, seenBy) : seenBy;
    this.sighting = combine(this.sighting, sighting, mergeSightings);
  }

  noteOwner(customer: string, tlp: Tlp): void {
    if (!this.owner || tlp < this.owner.tlp) this.owner = tlp === Tlp.WHITE ? PUBLIC : { customer, tlp };
  }

  noteAddress(address: string, span: Span): void {
    addSpan((this.addressSpans ??= new Map<string, Span>()), address, span);
  }

  noteAlias(target: NameKey, span: Span): void {
    addSpan((this.aliasSpans ??= new Map<NameKey, Span>()), target, span);
  }

  noteMissing(at: number): void {
    this.nxdomainAt = Math.max(this.nxdomainAt, at);
  }
}

export function addSpan<Key>(spans: Map<Key, Span>, key: Key, span: Span): void {
  const known = spans.get(key);
  spans.set(key, known ? widen(known, span) : span);
}
