/** A contender as the driver knows it, without loading its library. */
export interface Entrant {
  /** What `--contender` calls it. */
  readonly name: string;
  readonly label: string;
  /** The module whose export `load` is a `Load`. */
  readonly module: URL;
}

function entrant(name: string, label: string): Entrant {
  return { name, label, module: new URL(`${name}.ts`, import.meta.url) };
}

/** Keyfold's built package. */
export const KEYFOLD = entrant('keyfold', 'Keyfold');

/** Hand-written mutable Maps with sorted-btree. */
export const FLOOR = entrant('floor', 'Maps by hand');

/** TinyBase with all three indexes. */
export const TINYBASE = entrant('tinybase', 'TinyBase');

/** TanStack DB with all three indexes. */
export const TANSTACK = entrant('tanstack', 'TanStack DB');

/** Redux Toolkit's entity adapter with index objects. */
export const REDUX = entrant('redux', 'Redux Toolkit');

/** Every contender, in the order of the report's columns. */
export const ENTRANTS = [
  KEYFOLD,
  FLOOR,
  TINYBASE,
  entrant('tinybase-unsorted', 'TinyBase, no sorted index'),
  TANSTACK,
  REDUX,
];
