import type { Inspector } from 'keyfold/extend';
import { abbreviate, isPlainObject, shorten, toSource } from '../literals/format.js';
import { tableIn, tablesChangedBy, type AnyCommit, type AnyTable, type State } from '../reading.js';

// The extension turns everything that it is sent into JSON, at once and even while its window is closed.
// These limits keep that small, whatever the size of the store.
const MAX_ENTITIES = 100;
const MAX_VALUES = 2000;
const MAX_TEXT = 200;

/** A copy that JSON can hold. What it cannot, such as a bigint or a Map, is written as source. */
function toJson(root: unknown): unknown {
  let budget = MAX_VALUES;

  function copyEach<Item, Copy>(items: readonly Item[], copyItem: (item: Item) => Copy, rest: Copy): Copy[] {
    const copies: Copy[] = [];
    for (const item of items) {
      if (budget-- <= 0) return [...copies, rest];
      copies.push(copyItem(item));
    }
    return copies;
  }

  function copy(value: unknown): unknown {
    if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return value;
    if (typeof value === 'string') return shorten(value, MAX_TEXT);
    if (Array.isArray(value)) return copyEach(value, copy, '…');
    if (!isPlainObject(value)) return abbreviate(value, MAX_TEXT);
    return Object.fromEntries(
      copyEach(Object.keys(value), (field) => [field, copy(value[field])], ['…', '…']),
    );
  }

  return copy(root);
}

/**
 * Makes the function that summarizes a store's snapshots: each table's size and, if it is small, its
 * entities.
 */
export function createSummarizer({ tables }: Inspector): (state: State) => object {
  // Untouched tables keep their identity, so a commit pays only for those that it changed.
  const summaries = new WeakMap<AnyTable, object>();

  function summarize(name: string, table: AnyTable): object {
    const { size } = table;
    if (size > MAX_ENTITIES) return { size };
    // By id, so that the extension's diff does not take one insertion for a change to every entity.
    const byId = table.toArray().map((entity) => [toSource(tables.get(name)!.idOf(entity)), entity]);
    return { size, entities: toJson(Object.fromEntries(byId)) };
  }

  return (state) =>
    Object.fromEntries(
      [...tables.keys()].map((name) => {
        const table = tableIn(state, name);
        if (!summaries.has(table)) summaries.set(table, summarize(name, table));
        return [name, summaries.get(table)];
      }),
    );
}

/** A commit as the action that the extension lists. */
export function actionFor(commit: AnyCommit): { readonly type: string; readonly [detail: string]: unknown } {
  const tables = tablesChangedBy(commit);
  return { type: commit.label || `write ${tables.join(', ')}`, origin: commit.origin, tables };
}
