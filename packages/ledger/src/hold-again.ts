import type { Key } from 'keyfold';
import type { Draft } from '../../core/src/transactions/draft.js';
import { referrersOf } from '../../core/src/transactions/references.js';
import { TableDraft } from '../../core/src/transactions/table-draft.js';
import type { EntityMap } from './entity-map.js';
import type { Put } from './types.js';

/**
 * Settling a conflict lets in the entities that waited on it. An undo that brings the conflict back holds them
 * again, where the store alone would refuse it: those that got a key which it takes back, and all that refer to
 * one that is held. Costs the entities that it holds.
 */
export function holdAgain(draft: Draft, puts: Put[], letIn?: EntityMap<true>): void {
  const { catalog } = draft;
  function hold(position: number, id: Key): void {
    const table = new TableDraft(draft, position);
    const slot = table.find(id);
    if (slot === undefined) return;
    puts.push({ table: table.spec.name, id, aside: { entity: table.data.entityAt(slot), reason: 'held' } });
    table.remove(slot);
  }

  catalog.tables.forEach(({ name }, position) => {
    const { indexes, rows } = draft.peek(position);
    const holders = indexes.flatMap((index) =>
      (index.contests?.slots() ?? []).map((slot) => rows.keyAt(index.holderOf(index.contests!.keyAt(slot))!)),
    );
    for (const id of holders) if (letIn?.has(name, id)) hold(position, id);
  });

  // The list grows, so this follows chains of any length.
  for (const { table, id, aside } of puts) {
    const target = catalog.tableNamed(table, 'An undo');
    if (aside?.reason !== 'held' || draft.peek(target).rows.get(id)) continue;
    for (const reference of catalog.incoming[target]!) {
      if (reference.spec.options.loose) continue;
      for (const referrer of referrersOf(draft, reference, id)) hold(reference.table, referrer);
    }
  }
}
