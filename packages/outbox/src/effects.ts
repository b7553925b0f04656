// An answer's `write` is a function, so only the sending tab can run it. The others get what it did.
import type { Commit } from 'keyfold';
import type { UnknownEntity, UnknownTables } from 'keyfold/extend';
import { EntityMap, merge, type State } from '../../ledger/src/index.js';
import type { Tx } from './display.js';
import type { AnyChange, Effect } from './format.js';

/** For an entity that an answer left: what it would be if this tab had heard nothing else since. */
const unaided = new WeakMap<object, unknown>();

/** What the commit that confirmed some changes left of their entities, and of any others that it wrote. */
export function effectsOf(commit: Commit<UnknownTables>, changes: readonly AnyChange[]): Effect[] {
  const effects = new EntityMap<Effect>();
  for (const { table, id, before, after } of commit.changes) {
    effects.set(table, id, { table, id, base: before, before, after });
  }
  for (const change of changes) {
    const { table, id } = change;
    const [before, after] = [commit.previous, commit.state].map((state) => state[table]?.get(id));
    // That the sending tab lacks an entity does not mean that it is gone.
    if (!before && !after && change.after) continue;
    const base = merge(change.after, change.before, before) as UnknownEntity | undefined;
    effects.set(table, id, { table, id, base, before, after });
  }
  // Another tab may send the next mutation, which is newer than all that this one has now.
  for (const { after } of effects.values()) if (after) unaided.set(after, after);
  return effects.values();
}

/**
 * Repeats effects field by field. This tab may be ahead of the sender, so a field stays if it has changed here
 * `since` the mutation was queued, to a value that the sender had neither before nor after an echo. Nor does an entity
 * come back that was pushed and `removed` meanwhile.
 */
export function applyEffects(
  tx: Tx,
  effects: readonly Effect[],
  since: State,
  removed: EntityMap<true>,
): void {
  for (const { table, id, base = {}, before = {}, after } of effects) {
    const rows = tx[table]!;
    const current = rows.get(id);
    const known = (current && unaided.get(current)) ?? since[table]!.get(id);
    if (!after) rows.remove(id);
    else if (!current && !known && !removed.has(table, id)) rows.set(after);
    else if (current) {
      const news = merge(base, merge(known ?? {}, current, before), before);
      rows.set(merge(before, news, merge(base, after, current)) as never);
    }
    const stored = rows.get(id);
    if (stored) unaided.set(stored, merge(base, after, known ?? after));
  }
}
