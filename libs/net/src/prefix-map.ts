import { dottedValue } from './address.js';

/**
 * A map whose keys are canonical addresses and prefixes. It keeps an IPv4 key as a small integer, since
 * a large map of strings spends its time comparing and collecting them.
 */
export class PrefixMap<Value> {
  /** One map for each prefix length, at the index of that length plus one. Index 0 holds plain addresses. */
  private readonly byLength: Map<number | string, Value>[] = [];

  /** Returns the key's value. If there is none yet, it calls `make` and stores the result. */
  obtain(text: string, make: () => Value): Value {
    const slash = text.indexOf('/');
    const map = (this.byLength[slash < 0 ? 0 : Number(text.slice(slash + 1)) + 1] ??= new Map());
    const dotted = dottedValue(slash < 0 ? text : text.slice(0, slash));
    const key = dotted === undefined ? text : dotted | 0;
    let value = map.get(key);
    if (value === undefined) map.set(key, (value = make()));
    return value;
  }
}
