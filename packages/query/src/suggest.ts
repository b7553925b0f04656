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
import type { Clue, KeyClue, Selection } from './spec/compiled.js';

/** A clue on a field of some table, and how many entities have it. */
interface Candidate {
  readonly table: number;
  readonly clue: KeyClue;
  readonly size: number;
}

/** The declaration of an index that would spare a query work, after the name of its table, if there is one. */
export function suggest(
  world: World,
  selection: Selection,
  { walk }: Found,
  examined: number,
): string | undefined {
  const { table, filter, terms, end } = selection;
  const collator = selection.collator && 'collator';
  const isSortable = !walk && terms.length > 0 && terms.every((term) => term.field !== undefined);
  const orderBy = terms.map(({ field, direction }) => quote((direction < 0 ? '-' : '') + field));
  const declare = (position: number, field: string, ...options: unknown[]): string => {
    const given = options.filter(Boolean).join(', ');
    return `${world.tables[position]!.spec.name}: .index(${quote(field)}${given && `, { ${given} }`})`;
  };

  for (const { table: position, clue, size } of candidates(world, table, filter.clues).sort(
    (a, b) => a.size - b.size,
  )) {
    const { value, normalize, isElement, keys, range } = clue;
    const data = world.tables[position]!;
    const isOrdered =
      isSortable && position === table && keys?.length === 1 && end < Math.min(size, examined);
    const isServed = data.indexes.some(
      (index) => (byIndex(data, index, [clue])?.size ?? Infinity) <= size * (keys?.length || 1),
    );
    if (!isOrdered && (isServed || size >= Math.min(examined, data.rows.size))) continue;
    return declare(
      position,
      value.field!,
      isElement && 'each: true',
      range && 'sorted: true',
      normalize && `normalize: ${normalize === ignoreCase ? 'ignoreCase' : 'ignoreAccents'}`,
      isOrdered && `orderBy: [${orderBy.join(', ')}]`,
      isOrdered && collator,
    );
  }
  // The planner's own bet: that a walk would stop well short of what there is to sort.
  const wouldWalk = isSortable && end * world.tables[table]!.rows.size < examined ** 2;
  return wouldWalk ? declare(table, terms[0]!.field!, 'sorted: true', collator) : undefined;
}

function candidates(world: World, table: number, clues: readonly Clue[]): Candidate[] {
  const data = world.tables[table]!;
  return clues.flatMap((clue) => {
    if ('relation' in clue) return candidates(world, clue.relation.to, clue.filter.clues);
    if ('anyOf' in clue || clue.value.field === undefined || clue.value.field === data.spec.idSource)
      return [];
    const { value, normalize, isElement, keys, range } = clue;
    const keysOf = keyReader(value.read, normalize, isElement);
    const hashes = new Set(keys?.map(hashOf));
    let size = 0;
    scan(wholeTable(data).runs[0]!, (slot) => {
      const held = keysOf(world, data.entityAt(slot));
      size += +held.some((key) => (range ? isInside(range, key, comparePoints) : hashes.has(hashOf(key))));
    });
    return { table, clue, size };
  });
}

function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}
