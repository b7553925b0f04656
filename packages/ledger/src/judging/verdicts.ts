import type { Key } from 'keyfold';
import { deepEqual } from 'keyfold/extend';
import type { Ledger } from '../ledger.js';
import type { Entry, Put, Touched } from '../types.js';
import type { Content, Node } from './node.js';
import type { Write } from './write.js';

/** What a source now has under an id. */
export interface Arrival extends Touched {
  readonly entry: Entry | undefined;
  readonly content: Content;
}

/** What makes the store and the shelf agree with the verdicts on some nodes. */
export function carryOut(
  ledger: Ledger,
  nodes: ReadonlySet<Node>,
  arrivals: ReadonlyMap<Node, Arrival>,
): { writes: Write[]; puts: Put[] } {
  const { state } = ledger;
  const storedOf = ({ table, id }: Node): unknown => state[table.name]!.get(id);
  const asideOf = ({ table, id }: Node) => ledger.asideOf(table.name, id);

  // An evicted entity comes back when someone else changes it, or when one that is shown refers to it.
  const staysEvicted = (node: Node): boolean =>
    asideOf(node)?.reason === 'evicted' &&
    (!arrivals.has(node) || deepEqual(asideOf(node)!.entity, node.entity));
  const shown = new Set([...nodes].filter((node) => node.admitted && !staysEvicted(node)));
  for (const { references } of shown) {
    for (const { target } of references) if (!storedOf(target)) shown.add(target);
  }

  const writes: Write[] = [];
  const puts: Put[] = [];
  for (const node of new Set([...nodes, ...shown])) {
    const place: { table: string; id: Key } = { table: node.table.name, id: node.id };
    const { entry, isNew, moved = false } = arrivals.get(node) ?? {};
    const entity = shown.has(node) ? node.entity : undefined;
    if (entity !== storedOf(node) || (entity && moved)) writes.push({ ...place, entity, moved });

    const reason = node.admitted ? 'evicted' : 'held';
    const aside = node.content && !entity ? ({ entity: node.content.entity, reason } as const) : undefined;
    const isShelved = aside?.reason === asideOf(node)?.reason && aside?.entity === asideOf(node)?.entity;
    if (arrivals.has(node) || !isShelved) puts.push({ ...place, aside, entry, isNew });
  }
  return { writes, puts };
}
