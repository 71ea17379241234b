import type { VNode } from 'preact';
import { pathTo } from '../paths.js';
import { subjectOf } from '../subject.js';

const COUNTRIES = new Intl.DisplayNames('en', { type: 'region' });

function link(href: string, text: string, style = 'mono'): VNode {
  return (
    <a class={style} href={href}>
      {text}
    </a>
  );
}

export const DomainLink = ({ name }: { name: string }): VNode => link(pathTo.domain(name), name);

export const AddressLink = ({ address }: { address: string }): VNode =>
  link(pathTo.address(address), address);

export const PrefixLink = ({ prefix }: { prefix: string }): VNode => link(pathTo.prefix(prefix), prefix);

export const CompanyLink = ({ guid, name }: { guid: string; name: string }): VNode =>
  link(pathTo.company(guid), name, '');

export const TeamLink = ({ name }: { name: string }): VNode => link(pathTo.team(name), name, '');

export const FeedLink = ({ name }: { name: string }): VNode => link(pathTo.feed(name), name, '');

export const MailLink = ({ email }: { email: string }): VNode =>
  link(`mailto:${encodeURIComponent(email).replace('%40', '@')}`, email, '');

export const CountryLink = ({ code }: { code: string }): VNode =>
  link(pathTo.country(code), (/^[A-Z]{2}$/.test(code) && COUNTRIES.of(code)) || code, '');

export function AsLink({ asn, name }: { asn: number; name?: string }): VNode {
  return (
    <span title={name}>
      {link(pathTo.asn(asn), `AS${asn}`)} {name}
    </span>
  );
}

/** A value of unknown kind: a link if it is a name, an address, a prefix or an AS, and else plain text. */
export function ValueLink({ value }: { value: string }): VNode {
  const subject = subjectOf(value);
  if (subject.kind === 'companies' || /^\d+$/.test(value)) return <span>{value}</span>;
  return link(pathTo[subject.kind](subject.value), value);
}
