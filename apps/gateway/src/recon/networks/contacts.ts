import { Injectable } from '@nestjs/common';
import type * as api from '#api';
import type { Holder } from '#contracts/enrichment/v1/enrichment';
import { type Contact, Ground, type RankContactsRequest } from '#contracts/teams/v1/teams';
import { abuseMailboxesOf, fromWire, valuesOf } from '#global-irt';
import type { Enrichment } from '../../backends/address-describer.js';
import { Backends } from '../../backends/backends.js';
import type { PartialAnswer } from '../../backends/partial.js';

/** The addresses or the name that someone wants to report, with what enrichment says of them. */
export interface ContactSubject {
  readonly addresses: ReadonlyMap<string, Enrichment | undefined>;
  /** Names that point to the addresses. */
  readonly names?: readonly string[];
  /** Set when a name is the subject, and the addresses only say where it is hosted. */
  readonly domain?: { readonly name: string; readonly holder: Holder | undefined };
}

/** Asks the teams service whom to notify, and words its answer. */
@Injectable()
export class ContactFinder {
  constructor(private readonly backends: Backends) {}

  /** When the teams service is down, the abuse mailboxes are still given. */
  async find(
    { addresses, names = [], domain }: ContactSubject,
    partial: PartialAnswer,
  ): Promise<api.Contact[]> {
    const request: RankContactsRequest = {
      addresses: [...addresses].map(([address, known]) => ({
        address,
        facts: known?.facts,
        network: known?.chain[0],
      })),
      names: [...names],
      domain: domain?.name ?? '',
      domainHolder: domain?.holder,
    };
    const ranked = await partial.from('teams', (context) =>
      this.backends.teams.rankContacts(request, context),
    );
    return (ranked?.contacts ?? abuseMailboxesOf(request)).map(({ team, abuseMailbox }) =>
      team ? renderTeam(team) : renderMailbox(abuseMailbox!),
    );
  }
}

function renderTeam({ team, ground, match }: Contact): api.Contact {
  const properties = fromWire(team!.properties);
  const first = (property: string): string | undefined => valuesOf(properties, property)[0];
  return {
    type: ground === Ground.NATIONAL ? 'national_team' : 'team',
    name: first('short-team-name') ?? first('official-team-name'),
    email: first('email'),
    phone: first('phone-numbers'),
    team_id: team!.id,
    reason:
      ground === Ground.NATIONAL ? `it is the national team of ${match}` : `its constituency holds ${match}`,
    match,
  };
}

function renderMailbox({ name, networkName, abuseEmail, resource, registry }: Holder): api.Contact {
  return {
    type: 'abuse_mailbox',
    name: name || networkName || undefined,
    email: abuseEmail,
    reason: `it is the abuse mailbox that ${registry || 'the registry'} gives for ${resource}`,
    match: resource,
  };
}
