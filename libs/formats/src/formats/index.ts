import { certstream } from './certificates/certstream.js';
import { crtsh } from './certificates/crtsh.js';
import { ctEntries } from './certificates/ct-entries.js';
import { ctNames } from './certificates/ct-names.js';
import { ctTile } from './certificates/ct-tile.js';
import { der } from './certificates/der.js';
import { pem } from './certificates/pem.js';
import { companies } from './companies/companies.js';
import { amass } from './dns/amass.js';
import { amassText } from './dns/amass-text.js';
import { cof } from './dns/cof.js';
import { dnsCsv } from './dns/dns-csv.js';
import { dnsdbq } from './dns/dnsdbq.js';
import { dnsx } from './dns/dnsx.js';
import { dnsxCsv } from './dns/dnsx-csv.js';
import { hostIp } from './dns/host-ip.js';
import { massdns } from './dns/massdns.js';
import { massdnsJson } from './dns/massdns-json.js';
import { names } from './dns/names.js';
import { rapid7 } from './dns/rapid7.js';
import { subfinder } from './dns/subfinder.js';
import { zone } from './dns/zone.js';
import type { Format } from './format.js';
import { aws } from './networks/aws.js';
import { azure } from './networks/azure.js';
import { cloudflare } from './networks/cloudflare.js';
import { delegated } from './networks/delegated.js';
import { gcp } from './networks/gcp.js';
import { iana } from './networks/iana.js';
import { ianaCsv } from './networks/iana-csv.js';
import { iptoasn } from './networks/iptoasn.js';
import { mrt } from './networks/mrt.js';
import { oracle } from './networks/oracle.js';
import { pfx2as } from './networks/pfx2as.js';
import { pyasn } from './networks/pyasn.js';
import { asNames } from './registries/as-names.js';
import { as2org } from './registries/as2org.js';
import { mmdb } from './registries/mmdb.js';
import { rdap } from './registries/rdap.js';
import { whois } from './registries/whois.js';
import { whoisDomain } from './registries/whois-domain.js';
import { abuseCh } from './reputation/abuse-ch.js';
import { abuseChJson } from './reputation/abuse-ch-json.js';
import { addresses } from './reputation/addresses.js';
import { dshield } from './reputation/dshield.js';
import { firehol } from './reputation/firehol.js';
import { ipsum } from './reputation/ipsum.js';
import { spamhaus } from './reputation/spamhaus.js';
import { spamhausJson } from './reputation/spamhaus-json.js';
import { torExits } from './reputation/tor-exits.js';
import { endoflife } from './scans/endoflife.js';
import { httpx } from './scans/httpx.js';
import { nmap } from './scans/nmap.js';
import { nuclei } from './scans/nuclei.js';
import { dnstap } from './sensors/dnstap.js';
import { passivedns } from './sensors/passivedns.js';
import { pcap } from './sensors/pcap.js';
import { suricata } from './sensors/suricata.js';
import { zeek } from './sensors/zeek.js';
import { firstTeams, globalIrt } from './teams/directory-json.js';
import { teamsCsv } from './teams/teams-csv.js';
import { teamsYaml } from './teams/teams-yaml.js';
import { trustedIntroducer } from './teams/trusted-introducer.js';

/** Every format. A file is read as the first one that recognises it, with those marked `generic` tried last. */
export const FORMATS: readonly Format[] = [
  // Companies, scans and release cycles.
  companies,
  nmap,
  httpx,
  nuclei,
  endoflife,
  // Response teams. They come before DNS, because FIRST's columns "host" and "address" would pass for a table of hosts.
  globalIrt,
  firstTeams,
  trustedIntroducer,
  teamsCsv,
  teamsYaml,
  // DNS records and names.
  amass,
  amassText,
  cof,
  dnsCsv,
  dnsdbq,
  dnsx,
  dnsxCsv,
  hostIp,
  massdns,
  massdnsJson,
  names,
  rapid7,
  subfinder,
  zone,
  // Sensors.
  zeek,
  suricata,
  passivedns,
  dnstap,
  pcap,
  // Certificates.
  crtsh,
  ctEntries,
  ctTile,
  ctNames,
  certstream,
  pem,
  der,
  // Routes, allocations and cloud ranges.
  pfx2as,
  pyasn,
  iptoasn,
  mrt,
  delegated,
  iana,
  ianaCsv,
  aws,
  gcp,
  azure,
  oracle,
  cloudflare,
  // Registries and locations.
  whois,
  whoisDomain,
  rdap,
  asNames,
  as2org,
  mmdb,
  // Feeds.
  firehol,
  spamhaus,
  spamhausJson,
  dshield,
  abuseCh,
  abuseChJson,
  ipsum,
  torExits,
  addresses,
];
