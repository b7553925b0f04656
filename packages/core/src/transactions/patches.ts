// Patches are worked out from the entities before and after, not recorded by Immer. So they are net, exist
// for every kind of write, and cost nothing until read.
import type { Key } from '../keys/types.js';
import type { RowChange } from '../tables/row-changes.js';
import type { TableData } from '../tables/table-data.js';
import { deepEqual } from '../values/equal.js';
import { kindOf } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import type { Patch } from './types.js';

/** The patches that make these changes, and so arrive at `target`. */
export function tablePatches(changes: readonly RowChange[], target: TableData): Patch[] {
  const { rows, order, spec } = target;
  const patches: Patch[] = [];
  for (const { id, after } of changes) if (!after) patches.push({ op: 'remove', path: [spec.name, id] });
  for (const { id, before, after } of changes)
    if (before && after) diff(before, after, [spec.name, id], patches);

  // Front to back, so that the entity which each is placed behind is already where it belongs.
  const placed = changes
    .filter(({ before, moved }) => !before || moved)
    .sort((a, b) => order.labelOf(a.afterSlot!) - order.labelOf(b.afterSlot!));
  for (const { id, before, after, afterSlot } of placed) {
    const previous = order.slotAt(order.positionOf(afterSlot!) - 1);
    const behind = previous === undefined ? null : rows.keyAt(previous);
    patches.push({ op: before ? 'replace' : 'add', path: [spec.name, id], value: after, after: behind });
  }
  // Every listener gets the same patches.
  for (const patch of patches) Object.freeze(Object.freeze(patch).path);
  return patches;
}

export function inverted({ id, before, after, beforeSlot, afterSlot, moved }: RowChange): RowChange {
  return { id, before: after, after: before, beforeSlot: afterSlot, afterSlot: beforeSlot, moved };
}

function diff(before: unknown, after: unknown, path: Key[], patches: Patch[]): void {
  const kind = kindOf(before) === kindOf(after) ? kindOf(after) : 'opaque';
  if (kind === 'object') diffFields(before as UnknownEntity, after as UnknownEntity, path, patches);
  else if (kind === 'array') diffElements(before as unknown[], after as unknown[], path, patches);
  else if (!deepEqual(before, after)) patches.push({ op: 'replace', path, value: after });
}

function diffFields(before: UnknownEntity, after: UnknownEntity, path: Key[], patches: Patch[]): void {
  for (const [field, value] of Object.entries(after)) {
    if (!Object.hasOwn(before, field)) patches.push({ op: 'add', path: [...path, field], value });
    else if (!Object.is(before[field], value)) diff(before[field], value, [...path, field], patches);
  }
  for (const field of Object.keys(before)) {
    if (!Object.hasOwn(after, field)) patches.push({ op: 'remove', path: [...path, field] });
  }
}

/** Skips the ends that the arrays share, so that one element put in or taken out anywhere is one patch. */
function diffElements(before: unknown[], after: unknown[], path: Key[], patches: Patch[]): void {
  let place = 0;
  let beforeEnd = before.length;
  let afterEnd = after.length;
  const overlaps = (): boolean => place < beforeEnd && place < afterEnd;
  if (beforeEnd !== afterEnd) {
    while (overlaps() && deepEqual(before[place], after[place])) place++;
    while (overlaps() && deepEqual(before[beforeEnd - 1], after[afterEnd - 1])) {
      beforeEnd--;
      afterEnd--;
    }
  }
  for (; overlaps(); place++) {
    if (!Object.is(before[place], after[place])) diff(before[place], after[place], [...path, place], patches);
  }
  while (beforeEnd > place) patches.push({ op: 'remove', path: [...path, --beforeEnd] });
  for (; place < afterEnd; place++) patches.push({ op: 'add', path: [...path, place], value: after[place] });
}
