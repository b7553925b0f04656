import type { TableInfo } from 'keyfold/extend';

/**
 * Numbers the tables so that each refers only to lower levels or, if it is part of a cycle of references, to
 * its own. The level is the count of tables that it leads to, itself included: a table leads to strictly more
 * than one it refers to, unless that one leads back.
 */
export function levelsOf(tables: ReadonlyMap<string, TableInfo>): Map<string, number> {
  const levels = new Map<string, number>();
  for (const name of tables.keys()) {
    const reached = new Set([name]);
    for (const next of reached) {
      for (const { options } of tables.get(next)!.indexes) {
        if (options.references !== undefined && !options.loose) reached.add(options.references);
      }
    }
    levels.set(name, reached.size);
  }
  return levels;
}
