// A route is a value that every row of a query has, such as its owner. A change concerns the query only if it
// leads to an entity that has or had that value. Routes go by values, so they work with or without an index.
import type { Relation } from '../../../core/src/definitions/relations.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { Read } from '../running/world.js';
import type { Clue, KeyClue } from '../spec/compiled.js';
import { isKeyClue } from '../spec/filters.js';
import { fingerprint } from '../spec/fingerprint.js';
import { asKey, keysIn } from '../spec/keys.js';
import { through } from '../spec/paths.js';

export interface Route extends Pick<KeyClue, 'keys' | 'range'> {
  /** The same for all routes that read the same value. */
  readonly topic: string;
  /** The same for all that also want the same of it. */
  readonly name: string;
  readonly keysOf: Read<readonly Key[]>;
}

/** A range is taken to be as wide as a key that this many queries share. */
const CROWD_OF_RANGE = 4;

/**
 * Routes, one of which every match is on. Sizes cannot choose them, since queries are often watched before
 * the data arrives. What tells queries apart can: it takes the clue that the fewest others have taken.
 */
export function chooseRoutes(
  clues: readonly Clue[],
  crowds: ReadonlyMap<string, number>,
  hops: readonly Relation[] = [],
): readonly Route[] | undefined {
  const crowdOn = (routes: readonly Route[]): number =>
    routes.reduce(
      (sum, { name, range }) => sum + 1 + (crowds.get(name) ?? 0) + (range ? CROWD_OF_RANGE : 0),
      0,
    );
  const routesFor = (clue: Clue): readonly Route[] | undefined => {
    if (isKeyClue(clue)) return clue.value.name ? [routeOf(clue, hops)] : undefined;
    if ('relation' in clue)
      return clue.relation.many
        ? undefined
        : chooseRoutes(clue.filter.clues, crowds, [...hops, clue.relation]);
    const alternatives = clue.anyOf.map((filter) => chooseRoutes(filter.clues, crowds, hops));
    return alternatives.includes(undefined) ? undefined : (alternatives.flat() as Route[]);
  };
  return clues
    .map(routesFor)
    .filter((routes) => routes !== undefined)
    .sort((a, b) => crowdOn(a) - crowdOn(b))[0];
}

function routeOf({ value, normalize, isElement, keys, range }: KeyClue, hops: readonly Relation[]): Route {
  const topic = fingerprint([hops.map((hop) => hop.name), value.name, normalize, isElement]);
  return {
    topic,
    name: topic + fingerprint(keys ?? range),
    keys,
    range,
    keysOf: through(hops, keyReader(value.read, normalize, isElement), []),
  };
}

export function keyReader(
  read: Read,
  normalize: KeyClue['normalize'],
  isElement: boolean,
): Read<readonly Key[]> {
  return (world, entity) =>
    isElement ? keysIn(read(world, entity), normalize) : [asKey(read(world, entity), normalize) ?? null];
}
