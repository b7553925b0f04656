// An application may sign out by ending a source and emptying the store. That must not reach the source,
// though the edits and removals made before it starts again otherwise do. In doubt it is a sign-out, which loses nothing.
import { deepEqual } from 'keyfold/extend';
import type { Ledger } from './ledger.js';
import type { Event } from './types.js';

/**
 * The tables that a user's commit cleared: it left none of their entities, or put them back to `initial`. Removing
 * one entity is not that, nor is a cascade. A loop can clear a table too, so `removals` counts the source's entities
 * that each has lost so far.
 */
export function clearedIn(event: Event, ledger: Ledger, removals: ReadonlyMap<string, number>): string[] {
  const { kind, commit } = event;
  if (kind !== 'edit' && kind !== 'merge') return [];
  const removed = new Map<string, number>();
  for (const { table, after } of commit.changes)
    removed.set(table, (removed.get(table) ?? 0) + (after ? 0 : 1));

  const isAsAtFirst = (table: string): boolean => {
    const [now, first] = [commit.state[table]!, ledger.initial[table]!];
    return now.size === first.size && deepEqual(now.toArray(), first.toArray());
  };
  const isEmptied = (table: string): boolean =>
    (removed.get(table)! > 0 && removed.get(table) === commit.previous[table]!.size) || isAsAtFirst(table);
  const isCascade = (table: string): boolean =>
    ledger.tables.get(table)!.indexes.some(({ options: { references, onDelete } }) => {
      return onDelete === 'cascade' && references !== table && removed.get(references!)! > 0;
    });

  return [...removed.keys()].filter(
    (table) =>
      isEmptied(table) && (event.cleared.includes(table) || (removals.get(table)! > 1 && !isCascade(table))),
  );
}
