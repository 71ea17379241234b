import type { Product, ReleaseCycle } from '#contracts/attribution/v1/companies';

/** Maps the names that scanners give some products to their names at endoflife.date. */
const ALIASES: Record<string, string> = {
  'apache-httpd': 'apache-http-server',
  apache: 'apache-http-server',
  'apache-tomcat': 'tomcat',
  'node-js': 'nodejs',
  'postgresql-db': 'postgresql',
  'exim-smtpd': 'exim',
};
const PACKAGED = /ubuntu|debian|deb\d|\.el\d|centos|red hat/i;

/** Says whether a product's version is still supported. One that no imported release cycle covers is "unknown". */
export class LifeCycles {
  private readonly cycles: Map<string, ReleaseCycle[]>;

  constructor(
    cycles: readonly ReleaseCycle[],
    private readonly today: string,
  ) {
    this.cycles = Map.groupBy(
      cycles.toSorted((a, b) => b.cycle.length - a.cycle.length),
      ({ product }) => slugOf(product),
    );
  }

  supportOf({ type, product, version }: Product): string {
    const cycles = this.cycles.get(slugOf(product)) ?? [];
    const number = /\d+(?:\.\d+)*/.exec(version)?.[0];
    if (number === undefined) return 'unknown';
    const own = cycles.find(({ cycle }) => `${number}.`.startsWith(`${cycle}.`));
    if (!own)
      return cycles.some(({ cycle }) => cycle.startsWith(`${number}.`)) ? 'incomplete-version' : 'unknown';
    if (!own.ended && (own.endOfLife === '' || own.endOfLife > this.today)) return 'current-version';
    if (type === 'os') return 'obsolete-os-release';
    // A Linux distribution may go on patching a version that its vendor no longer supports.
    return PACKAGED.test(version) ? 'possible-backports' : 'obsolete-version';
  }
}

function slugOf(product: string): string {
  const slug = product.toLowerCase().replace(/[^a-z0-9]+/g, '-');
  return Object.hasOwn(ALIASES, slug) ? ALIASES[slug]! : slug;
}
