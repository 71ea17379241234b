import type { ApplyCompaniesRequest } from '#contracts/attribution/v1/companies';
import { quote } from '#net';
import { Failure, invalidField } from '#runtime';
import { type CompanyNode, nameKeyOf, nodesOf, subtreeOf } from './definition.js';

export interface TreeChange {
  /** The guid of each company at the top of the request. */
  readonly guids: string[];
  readonly written: readonly CompanyNode[];
  readonly removed: readonly string[];
  readonly added: number;
  /** The roots of every tree that gained or lost something. */
  readonly roots: readonly string[];
}

/** Computes what to write and remove to apply a checked request to a customer's stored companies. */
export function planChange(
  { companies, customer, parentGuid, onlyNew }: ApplyCompaniesRequest,
  known: readonly CompanyNode[],
): TreeChange {
  const before = new Map(known.map((node) => [node.guid, node]));
  if (parentGuid && !before.has(parentGuid))
    throw invalidField('parent_guid', 'is not one of these companies');
  const { guids, nodes } = nodesOf(companies, customer, parentGuid, known);
  const existing = nodes.filter(({ guid }) => before.has(guid));
  if (onlyNew && existing[0])
    throw new Failure('conflict', `${quote(existing[0].name)} already exists, as ${existing[0].guid}`);

  const given = new Map(nodes.map((node) => [node.guid, node]));
  const after = new Map([...before, ...given]);
  const isDropped = ({ guid, parent }: CompanyNode): boolean =>
    !given.has(guid) && parent !== null && given.has(parent);
  const removed = known
    .filter(isDropped)
    .flatMap(({ guid }) => subtreeOf(guid, [...after.values()]).map((node) => node.guid));
  for (const guid of removed) if (!given.has(guid)) after.delete(guid);
  // A company in the request becomes a root if its former parent is being removed.
  const written = nodes.map((node) =>
    node.parent === null || after.has(node.parent) ? node : { ...node, parent: null },
  );
  for (const node of written) after.set(node.guid, node);

  const sameName = Map.groupBy(after.values(), ({ name }) => nameKeyOf(name))
    .values()
    .find((same) => same.length > 1);
  if (sameName)
    throw new Failure('conflict', `${quote(sameName[0]!.name)} already exists, as ${sameName[0]!.guid}`);
  const touched = [...given.keys(), ...existing.flatMap(({ guid }) => before.get(guid)?.parent ?? [])].filter(
    (guid) => after.has(guid),
  );
  return {
    guids,
    written,
    removed: removed.filter((guid) => !given.has(guid)),
    added: nodes.length - existing.length,
    roots: [...new Set(touched.map((guid) => rootOf(guid, after)))],
  };
}

function rootOf(guid: string, nodes: ReadonlyMap<string, CompanyNode>): string {
  const passed = new Set([guid]);
  for (let { parent } = nodes.get(guid)!; parent !== null; parent = nodes.get(parent)!.parent) {
    if (passed.has(parent)) throw invalidField('parent_guid', 'would put a company below itself');
    passed.add((guid = parent));
  }
  return guid;
}
