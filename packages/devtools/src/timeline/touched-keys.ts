import type { Change, Key } from 'keyfold';
import {
  hashKey,
  type IndexInfo,
  type TableInfo,
  type UnknownEntity,
  type UnknownTables,
} from 'keyfold/extend';

/** How many entities entered and left a key. With neither, those under it were only edited or moved. */
export interface TouchedKey {
  readonly key: Key;
  entered: number;
  left: number;
}

/** The keys of one index that a commit touched. */
export interface TouchedIndex {
  readonly index: IndexInfo;
  /** Those that gained or lost an entity come first. */
  readonly keys: readonly TouchedKey[];
}

function keysByHash(index: IndexInfo, entity: UnknownEntity | undefined): Map<unknown, Key> {
  return new Map((entity ? index.keysOf(entity) : []).map((key) => [hashKey(key), key]));
}

function touchedIn(index: IndexInfo, changes: readonly Change<UnknownTables>[]): TouchedKey[] {
  const touched = new Map<unknown, TouchedKey>();
  for (const change of changes) {
    if (change.table !== index.table) continue;
    const before = keysByHash(index, change.before);
    const after = keysByHash(index, change.after);
    for (const [hash, key] of new Map([...before, ...after])) {
      const tally = touched.get(hash) ?? { key, entered: 0, left: 0 };
      if (!before.has(hash)) tally.entered++;
      if (!after.has(hash)) tally.left++;
      touched.set(hash, tally);
    }
  }
  const rank = ({ entered, left }: TouchedKey): number => (entered + left > 0 ? 0 : 1);
  return [...touched.values()].sort((a, b) => rank(a) - rank(b));
}

/** Every key that the changed entities were or are filed under, by index. O(changes × indexes). */
export function touchedKeys(
  tables: Iterable<TableInfo>,
  changes: readonly Change<UnknownTables>[],
): TouchedIndex[] {
  return [...tables]
    .flatMap((table) => table.indexes)
    .map((index) => ({ index, keys: touchedIn(index, changes) }))
    .filter(({ keys }) => keys.length > 0);
}
