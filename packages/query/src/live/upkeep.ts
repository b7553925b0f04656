// Carrying the parts of an answer from one world to the next, at the cost of what changed between them.
import { slotIn, succeed, type Entry } from '../running/entries.js';
import { meter } from '../running/world.js';
import type { Compiled } from '../spec/compiled.js';
import { carryMemos } from './memos.js';
import type { Part } from './part.js';
import type { Parts } from './parts.js';
import { affected, type Changes, type Step, type Trail } from './step.js';

/**
 * Adjusts the rankings and memos, and gives the parts that it touched. If more than `most` entities are
 * affected it touches nothing and gives `undefined`, since searching afresh is then the cheaper way.
 */
export function carry(query: Compiled, parts: Parts, step: Step, most: number): Set<Part> | undefined {
  const { from, to } = step;
  const { test } = query.selection.filter;
  const trail: Trail = [];
  const displaced = affected(query.placing, step, most, trail);
  const rewritten =
    displaced && (affected(query.content, step, most, trail) ?? everyEntry(query, parts, step, most));
  if (!rewritten) return undefined;
  const touched = new Set<Part>();

  // All leave before any enters, so that each tree is only ever compared in a world that it is true of.
  const gone = displaced.map(({ before, beforeSlot }): Entry | undefined => {
    if (!before || !test(from, before)) return undefined;
    const part = parts.of(from, before);
    const entry = part.ranking.remove(from, before, beforeSlot!);
    if (entry) touched.add(part);
    return entry;
  });
  if (to.memos!.size > 0) carryMemos(trail, step);
  displaced.forEach(({ after, afterSlot }, place) => {
    if (!after || !test(to, after)) return;
    const part = parts.of(to, after);
    const entry = part.ranking.add(to, after, afterSlot!);
    if (entry) touched.add(part);
    succeed(gone[place], entry);
  });
  meter.examined += displaced.length;

  const done = displaced.length > 1 ? new Set(displaced.map((change) => change.afterSlot)) : undefined;
  for (const { after, afterSlot } of rewritten) {
    if (!after || (done ? done.has(afterSlot) : afterSlot === displaced[0]?.afterSlot)) continue;
    meter.examined++;
    if (!test(to, after)) continue;
    const part = parts.of(to, after);
    if (part.ranking.renew(to, after, afterSlot!)) touched.add(part);
  }
  return touched;
}

/** When the content of too many rows may have changed, as when all show one parent, a short answer renews all. */
function everyEntry(query: Compiled, parts: Parts, { to }: Step, most: number): Changes | undefined {
  if (parts.entryCount() > most) return undefined;
  to.memos!.clear();
  const table = to.tables[query.selection.table]!;
  return parts.entries().map((entry) => {
    const afterSlot = slotIn(table, entry);
    return { after: afterSlot < 0 ? undefined : table.entityAt(afterSlot), afterSlot };
  }) as never;
}
