import type { Key } from '../../../core/src/keys/types.js';
import type { Clue, Filter, RelationClue, Selection } from '../spec/compiled.js';
import { isKeyClue } from '../spec/filters.js';
import { capacityFor, collect, merged, walkFor, type Walk } from './collect.js';
import type { Entry } from './entries.js';
import { keysHeld, referrers, scan } from './related.js';
import { byId, byIndex, orderOf, sourceOf, wholeTable, withIds, type Source } from './sources.js';
import { meter, type World } from './world.js';

/** The first matches of a selection, and how they were found. */
export interface Found {
  readonly entries: Entry[];
  /** There may be further matches only if there are this many entries. */
  readonly capacity: number;
  readonly source: Source;
  readonly walk: Walk | undefined;
}

/**
 * Chooses between the smallest source, whose matches must all be sorted, and a larger one that is in the
 * wanted order and can stop early. That is a bet on matches being spread evenly, so it is given up once it has
 * cost as much as the sure way. Without a `capacity`, it keeps what is cheap to keep.
 */
export function search(world: World, selection: Selection, capacity?: number): Found {
  const sources = sourcesFor(world, selection.table, selection.filter.clues);
  const smallest = sources[0]!;
  const tryOut = (source: Source, budget?: number): Found | undefined => {
    const walk = walkFor(source.order, selection);
    const kept = capacity ?? (walk ? selection.end : capacityFor(selection, 0));
    const entries = collect(world, selection, merged(source), walk, kept, budget);
    return entries && { entries, capacity: kept, source, walk };
  };

  const ordered = sources.find((source) => walkFor(source.order, selection));
  const isWorthTrying =
    ordered &&
    (ordered.size === smallest.size || (capacity ?? selection.end) * ordered.size < smallest.size ** 2);
  return (isWorthTrying && tryOut(ordered, smallest.size)) || tryOut(smallest)!;
}

/** The sources that the clues allow, smallest first. */
function sourcesFor(world: World, position: number, clues: readonly Clue[], ceiling = Infinity): Source[] {
  const table = world.tables[position]!;
  const keyClues = clues.filter(isKeyClue);
  const sources = [
    wholeTable(table),
    byId(table, keyClues),
    ...table.indexes.map((index) => byIndex(table, index, keyClues)),
  ].filter((source) => source !== undefined);

  for (const clue of clues) {
    if (isKeyClue(clue)) continue;
    const toBeat = Math.min(ceiling, ...sources.map((source) => source.size));
    const source =
      'anyOf' in clue ? byAlternatives(world, position, clue.anyOf, toBeat) : byRelation(world, clue, toBeat);
    if (source) sources.push(source);
  }
  return sources.sort((a, b) => a.size - b.size);
}

function byAlternatives(world: World, table: number, filters: readonly Filter[], toBeat: number): Source {
  const sources = filters.map(({ clues }) => sourcesFor(world, table, clues, toBeat)[0]!);
  return sourceOf(
    sources.flatMap((source) => source.runs),
    [...new Set(sources.flatMap((source) => source.steps)), 'Unite the alternatives of OR.'],
  );
}

/** Finds the related entities that pass, and goes back from them. That is work already, so they must be few. */
function byRelation(world: World, { relation, filter }: RelationClue, toBeat: number): Source | undefined {
  const ceiling = toBeat / 2;
  const far = sourcesFor(world, relation.to, filter.clues, ceiling)[0]!;
  if (far.size > ceiling) return undefined;

  const { rows } = world.tables[relation.to]!;
  const near = world.tables[relation.from]!;
  const keys: Key[] = [];
  meter.examined += far.size;
  scan(merged(far), (slot) => {
    const entity = rows.valueAt(slot)!;
    if (!filter.test(world, entity)) return;
    if (!relation.inverse) keys.push(rows.keyAt(slot));
    else for (const key of keysHeld(world, relation, entity)) keys.push(key);
  });

  const steps = [...far.steps, `Go back through ${near.spec.name}.${relation.name} from those that match.`];
  if (!relation.inverse) {
    const runs = keys.map((key) => referrers(world, relation, key));
    return sourceOf(runs, steps, orderOf(relation.reference.spec));
  }
  return sourceOf([withIds(near, keys)], steps);
}
