import type { Entrant } from '../contenders/entrants.js';

function entrant(name: string, label: string): Entrant {
  return { name, label, module: new URL(`engines/${name}.ts`, import.meta.url) };
}

/** Keyfold's built package. */
export const KEYFOLD = entrant('keyfold', 'Keyfold');

/** TanStack DB's live query collections. */
export const TANSTACK = entrant('tanstack', 'TanStack DB');

/** Rindle's engine in WebAssembly. */
export const RINDLE = entrant('rindle', 'Rindle');

/** Every engine, in the order of the report's columns. */
export const ENTRANTS = [KEYFOLD, TANSTACK, entrant('tinybase', 'TinyBase'), RINDLE];
