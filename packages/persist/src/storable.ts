import { KeyfoldError, type Key } from 'keyfold';
import { kindOf } from 'keyfold/extend';
import { describeKey } from '../../conflicts/src/index.js';

/** As deep as a store lets an entity be. Only a damaged row or a migration's result can be deeper, or have a cycle. */
const MAX_DEPTH = 500;

interface Obstacle {
  readonly what: string;
  readonly path: string[];
}

/**
 * Why an entity cannot be saved, if it would not come back as it is. IndexedDB's own check will not do: it
 * takes an instance of any class, and gives back a plain object.
 */
export function storageFault(table: string, id: Key, entity: unknown): KeyfoldError | undefined {
  const obstacle = findObstacle(entity, 0, new Set());
  if (!obstacle) return undefined;
  const field = obstacle.path.reverse().slice(0, 10).join('.');
  return new KeyfoldError(
    'storage',
    `${describeKey(id)} in ${table} cannot be saved: it has ${obstacle.what}${field && ` at ${field}`}. ` +
      'Replace that with plain data, or remove the entity. Until then, no commit that wrote it is saved.',
    { table, ids: [id] },
  );
}

/** `passed` keeps an object that is shared at every level from being walked an exponential number of times. */
function findObstacle(value: unknown, depth: number, passed: Set<object>): Obstacle | undefined {
  if (typeof value === 'function' || typeof value === 'symbol')
    return { what: `a ${typeof value}`, path: [] };
  if (typeof value !== 'object' || value === null || passed.has(value)) return undefined;
  if (depth > MAX_DEPTH) return { what: `a cycle, or more than ${MAX_DEPTH} levels,`, path: [] };

  const kind = kindOf(value);
  if (kind === 'date') return undefined;
  if (kind === 'opaque') {
    return survivesCloning(value) ? undefined : { what: `an instance of ${classOf(value)}`, path: [] };
  }

  const isCollection = kind === 'map' || kind === 'set';
  const container = (isCollection ? [...(value as Iterable<unknown>)] : value) as Record<string, unknown>;
  for (const name of Object.keys(container)) {
    // A Map's entries are pairs, which are no level of the entity.
    const obstacle = findObstacle(container[name], kind === 'map' ? depth : depth + 1, passed);
    if (!obstacle) continue;
    obstacle.path.push(name);
    return obstacle;
  }
  if (depth > 0) passed.add(value);
  return undefined;
}

/** True of the platform's own data classes, such as Blob, RegExp and the typed arrays. */
function survivesCloning(instance: object): boolean {
  try {
    return classOf(structuredClone(instance)) === classOf(instance) && classOf(instance) !== 'Object';
  } catch {
    return false;
  }
}

function classOf(instance: object): string {
  return (Object.getPrototypeOf(instance) as object).constructor?.name || 'a class';
}
