import { Malformed } from '#net';
import { readXml, type XmlElement } from '../../input/xml-records.js';
import type { RawProduct } from '../../records/scans.js';
import type { Format } from '../format.js';

const RUN = /<nmaprun(?:\s[^<]*?\bstart=["'](\d+)|[\s>])/;
const DISTRIBUTION =
  /\b(?:Ubuntu|Debian|Raspbian|CentOS|Red Hat|Fedora|Rocky|AlmaLinux|Amazon|SUSE|FreeBSD)\b/i;

const childrenOf = (element: XmlElement | undefined, name: string): XmlElement[] =>
  element?.children.filter((child) => child.name === name) ?? [];

const stateOf = (element: XmlElement, name: string): string | undefined =>
  childrenOf(element, name)[0]?.attributes.state?.trim().toLowerCase();

/** What `nmap -oX` writes. A port belongs to its address, whichever name led nmap there. */
export const nmap: Format<'scans'> = {
  name: 'nmap',
  kinds: ['scans'],

  recognises: ({ text }) => text.trimStart().startsWith('<') && RUN.test(text),

  read(input, sink) {
    const started = RUN.exec(input.sample.text);
    sink.describe({ mayBeEmpty: started !== null, time: started?.[1] });
    return readXml(input, ['host'], (host) => {
      if ((stateOf(host, 'status') ?? 'up') !== 'up') return;
      const address = childrenOf(host, 'address').find(({ attributes }) => attributes.addrtype !== 'mac')
        ?.attributes.addr;
      if (!address) throw new Malformed('host', 'has no address');
      const time = [host.attributes.endtime, host.attributes.starttime].find((one) => one && one !== '0');

      const readPort = (port: XmlElement): void => {
        const state = stateOf(port, 'state');
        if (state === undefined) throw new Malformed('port', 'has no state');
        const { portid = '', protocol = '' } = port.attributes;
        // A protocol scan (-sO) lists IP protocols as ports.
        if ((state !== 'open' && state !== 'closed') || protocol === 'ip') return;
        const open = state === 'open';
        const [service] = open ? childrenOf(port, 'service') : [];
        const running = {
          service: service ? nameOf(service) : '',
          products: service ? productsOf(service) : [],
        };
        sink.scans.port({ host: '', address, port: portid, time, protocol, open, ...running });
      };
      for (const port of childrenOf(childrenOf(host, 'ports')[0], 'port'))
        input.record(port.line, readPort, port);
    });
  },
};

function nameOf({ attributes: { name = '', method, tunnel } }: XmlElement): string {
  if ((method !== 'probed' && method !== 'table') || name === 'unknown') return '';
  return name === 'http' && tunnel === 'ssl' ? 'https' : name;
}

function productsOf(service: XmlElement): RawProduct[] {
  const { product, version = '', extrainfo = '' } = service.attributes;
  const platforms = childrenOf(service, 'cpe').map(({ text }) => platformOf(text));
  const systems = platforms.filter((platform) => platform.type === 'os' && platform.product !== '');
  if (!product) return systems;
  const vendor = platforms.find(({ type }) => type === 'application')?.vendor ?? '';
  const note = version && !DISTRIBUTION.test(version) && DISTRIBUTION.exec(extrainfo)?.[0];
  return [
    { type: 'application', vendor, product, version: note ? `${version} (${note})` : version },
    ...systems,
  ];
}

/** Reads `cpe:/PART:VENDOR:PRODUCT:VERSION`. */
function platformOf(cpe: string): RawProduct {
  const [, part, vendor = '', product = '', version = ''] = cpe.trim().replaceAll('_', ' ').split(':');
  return {
    type: part === '/o' ? 'os' : part === '/a' ? 'application' : 'hardware',
    vendor,
    product,
    version,
  };
}
