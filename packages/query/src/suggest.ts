// Which index would help a query, found by counting what each would leave to look at.
import { comparePoints } from '../../core/src/keys/compare.js';
import { hashOf } from '../../core/src/keys/hash.js';
import { ignoreCase } from '../../core/src/keys/normalize.js';
import { isInside } from '../../core/src/keys/range.js';
import { keyReader } from './live/routes.js';
import type { Found } from './running/plan.js';
import { scan } from './running/related.js';
import { byIndex, wholeTable } from './running/sources.js';
import type { World } from './running/world.js';
import type { KeyClue, Selection } from './spec/compiled.js';
import { isKeyClue } from './spec/filters.js';

/** The declaration of an index that would spare a query work, if there is one. */
export function suggest(world: World, selection: Selection, { source, walk }: Found): string | undefined {
  const { filter, terms, end, collator } = selection;
  const table = world.tables[selection.table]!;
  const clues = filter.clues.filter(isKeyClue).filter((clue) => clue.value.field !== undefined);
  const [best] = clues.map((clue) => ({ clue, size: countFor(clue) })).sort((a, b) => a.size - b.size);
  const isSortable = terms.length > 0 && terms.every((term) => term.field !== undefined);
  const needsOrder = isSortable && !walk && end < source.size;

  function countFor({ value, normalize, isElement, keys, range }: KeyClue): number {
    const keysOf = keyReader(value.read, normalize, isElement);
    const hashes = new Set(keys?.map(hashOf));
    let count = 0;
    scan(wholeTable(table).runs[0]!, (slot) => {
      const held = keysOf(world, table.entityAt(slot));
      count += +held.some((key) => (range ? isInside(range, key, comparePoints) : hashes.has(hashOf(key))));
    });
    return count;
  }

  const orderBy = terms.map(({ field, direction }) => quote((direction < 0 ? '-' : '') + field));
  const collated = collator && 'collator';
  if (best) {
    const { value, normalize, isElement, keys, range } = best.clue;
    const isServed = table.indexes.some(
      (index) => (byIndex(table, index, [best.clue])?.size ?? Infinity) <= best.size,
    );
    const isOrdered = isSortable && end < best.size && keys?.length === 1 && !walk;
    if ((best.size < source.size && !isServed && !(walk && end < best.size)) || isOrdered) {
      return declaration(value.field!, [
        isElement && 'each: true',
        range && 'sorted: true',
        normalize && `normalize: ${normalize === ignoreCase ? 'ignoreCase' : 'ignoreAccents'}`,
        isOrdered && `orderBy: ${orderBy.length > 1 ? `[${orderBy.join(', ')}]` : orderBy[0]}`,
        isOrdered && collated,
      ]);
    }
  }
  // A walk is only tried where it should stop well short of what there is to sort.
  const wouldWalk = needsOrder && end * table.rows.size < source.size ** 2;
  return wouldWalk ? declaration(terms[0]!.field!, ['sorted: true', collated]) : undefined;
}

function declaration(field: string, options: readonly (string | false | undefined)[]): string {
  const given = options.filter(Boolean).join(', ');
  return `.index(${quote(field)}${given && `, { ${given} }`})`;
}

function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}
