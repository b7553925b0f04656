import type { TableInfo } from 'keyfold/extend';
import { growthOf, tableIn, type AnyCommit } from '../reading.js';

/** A commit that writes more entities than this takes a noticeable time to compare. */
export const HEAVY = 5000;

const SAMPLES = 8;

/** About how many entities of a large table are new or changed, going by a few spread through it. */
function rewrittenIn(commit: AnyCommit, info: TableInfo): number {
  const before = tableIn(commit.previous, info.name);
  const after = tableIn(commit.state, info.name);
  if (after === before || after.size <= HEAVY) return 0;
  let changed = 0;
  for (let sample = 0.5; sample < SAMPLES; sample++) {
    const entity = after.at(Math.floor((sample * after.size) / SAMPLES))!;
    if (before.get(info.idOf(entity)) !== entity) changed++;
  }
  // One could be a single write that happened to be sampled.
  return changed > 1 ? Math.round((after.size * changed) / SAMPLES) : 0;
}

/**
 * Roughly how many entities a commit wrote, if that is many. The exact number is in `commit.changes`, but
 * reading that costs the whole change; this costs O(log n) per table.
 */
export function weightOf(commit: AnyCommit, tables: Iterable<TableInfo>): number {
  let weight = 0;
  for (const info of tables)
    weight += Math.max(Math.abs(growthOf(commit, info.name)), rewrittenIn(commit, info));
  return weight;
}
