import type { CompanyDefinition, Seed } from '#contracts/attribution/v1/companies';
import {
  Malformed,
  organisationKey,
  parseAsNumber,
  parseDomain,
  parseOrganisationKey,
  parsePrefix,
  quote,
} from '#net';
import { invalidField, parseEach, parseField } from '#runtime';
import { guidOf, parseDate, parseGuid, parseLabel } from '../values.js';

/** What an admin says that a company has. Everything else about it is derived from these. */
export type Seeds = Pick<CompanyDefinition, 'domains' | 'cidrs' | 'asns' | 'registryNames'>;

/** A company as it is stored: one node of a tree. */
export interface CompanyNode {
  readonly guid: string;
  readonly parent: string | null;
  readonly customer: string;
  readonly name: string;
  readonly industry: string;
  readonly seeds: Seeds;
}

/** The fields that an update can set, by their names in the proto. */
const UPDATABLE_FIELDS = new Map<string, keyof CompanyDefinition>([
  ['name', 'name'],
  ['industry', 'industry'],
  ['domains', 'domains'],
  ['cidrs', 'cidrs'],
  ['asns', 'asns'],
  ['registry_names', 'registryNames'],
  ['subsidiaries', 'subsidiaries'],
]);

export function parseFieldName(text: string): keyof CompanyDefinition {
  const field = UPDATABLE_FIELDS.get(text);
  if (field) return field;
  throw new Malformed(text, `is not one of ${[...UPDATABLE_FIELDS.keys()].join(', ')}`);
}

/** Takes the named fields from `given`, and all others from the stored company that has its guid. */
export function withStoredValues(
  given: CompanyDefinition,
  fields: readonly (keyof CompanyDefinition)[],
  known: readonly CompanyNode[],
): CompanyDefinition {
  const stored = known.find(({ guid }) => guid === given.guid.toLowerCase())!;
  return {
    ...definitionOf(stored, known),
    ...Object.fromEntries(fields.map((field) => [field, given[field]])),
  };
}

/** Checks a definition and its subsidiaries, and puts their values in canonical form. */
export function checkDefinition(given: CompanyDefinition): CompanyDefinition {
  return {
    guid: given.guid && parseField('guid', parseGuid, given.guid),
    name: parseField('name', parseLabel, given.name),
    industry: given.industry && parseField('industry', parseLabel, given.industry),
    domains: parseEach('domains', given.domains, (seed) => checkSeed(seed, parseDomain)),
    cidrs: parseEach('cidrs', given.cidrs, (seed) => checkSeed(seed, (text) => parsePrefix(text).text)),
    asns: parseEach('asns', given.asns.map(String), parseAsNumber),
    registryNames: parseEach('registry_names', given.registryNames, parseRegistryName),
    subsidiaries: parseEach('subsidiaries', given.subsidiaries, checkDefinition),
  };
}

/**
 * Flattens definitions into nodes, parents first, and gives the guid of each top-level definition. A company without
 * a guid is matched by name to a known one, or else gets a guid derived from its name.
 */
export function nodesOf(
  definitions: readonly CompanyDefinition[],
  customer: string,
  parent: string | undefined,
  known: readonly CompanyNode[],
): { guids: string[]; nodes: CompanyNode[] } {
  const byName = new Map(known.map((node) => [nameKeyOf(node.name), node]));
  const byGuid = new Map(known.map((node) => [node.guid, node]));
  const nodes: CompanyNode[] = [];
  const taken = new Set<string>();

  const add = (
    { guid: given, name, industry, subsidiaries, ...seeds }: CompanyDefinition,
    above: string | undefined,
  ): string => {
    const identity = nameKeyOf(name);
    let guid = given || byName.get(identity)?.guid;
    // A renamed company keeps the guid derived from its first name, so that guid may be taken.
    for (let count = 0; !guid; count++)
      guid = [guidOf('company', customer, identity, `${count}`)].find((made) => !byGuid.has(made));
    if (taken.has(guid) || taken.has(identity))
      throw invalidField('companies', `${quote(name)} is defined twice`);
    taken.add(guid).add(identity);
    nodes.push({
      guid,
      parent: (above ?? byGuid.get(guid)?.parent) || null,
      customer,
      name,
      industry,
      seeds,
    });
    for (const subsidiary of subsidiaries) add(subsidiary, guid);
    return guid;
  };
  return { guids: definitions.map((definition) => add(definition, parent)), nodes };
}

/** A company and all below it, parents first. */
export function subtreeOf<Node extends Pick<CompanyNode, 'guid' | 'parent'>>(
  guid: string,
  nodes: readonly Node[],
): Node[] {
  const children = Map.groupBy(nodes, ({ parent }) => parent);
  // A set visits each node once, so this ends even if the parents form a cycle.
  const subtree = new Set(nodes.filter((node) => node.guid === guid));
  for (const node of subtree) for (const child of children.get(node.guid) ?? []) subtree.add(child);
  return [...subtree];
}

/** Rebuilds the nested definition of a company from its node and those below it. */
export function definitionOf(
  { guid, name, industry, seeds }: CompanyNode,
  nodes: readonly CompanyNode[],
): CompanyDefinition {
  const subsidiaries = nodes
    .filter(({ parent }) => parent === guid)
    .map((child) => definitionOf(child, nodes));
  return { guid, name, industry, ...seeds, subsidiaries };
}

/** Two of a customer's companies may not have names with the same key. */
export function nameKeyOf(name: string): string {
  return organisationKey(name) || name;
}

function checkSeed({ value, startDate, endDate, tags }: Seed, parse: (text: string) => string): Seed {
  const seed = {
    value: parse(value.trim()),
    startDate: parseField('start_date', parseDate, startDate),
    endDate: parseField('end_date', parseDate, endDate),
    tags: parseEach('tags', tags, parseLabel),
  };
  if (seed.endDate !== '' && seed.endDate < seed.startDate)
    throw invalidField('end_date', 'is before start_date');
  return seed;
}

function parseRegistryName(text: string): string {
  parseOrganisationKey(text);
  return parseLabel(text);
}
