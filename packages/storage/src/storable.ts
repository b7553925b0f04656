import { kindOf } from 'keyfold/extend';

/** As deep as a store lets an entity be. Only a damaged row or a migration's result can be deeper, or have a cycle. */
const MAX_DEPTH = 500;

interface Obstacle {
  readonly what: string;
  readonly path: string[];
}

/**
 * What keeps a value from coming back as it is, as in "a function at tags.0". IndexedDB's own check will not do:
 * it takes an instance of any class, and gives back a plain object. This one cannot see a Proxy.
 */
export function storageObstacle(value: unknown): string | undefined {
  const obstacle = findObstacle(value, 0, new Set());
  return obstacle && describe(obstacle);
}

/** What IndexedDB will refuse in a value, a Proxy included. It copies the value, so ask once a `put` has thrown. */
export function cloningObstacle(value: unknown): string | undefined {
  if (canBeCloned(value)) return undefined;
  const path: string[] = [];
  for (let part = value; path.length < MAX_DEPTH;) {
    const fields =
      kindOf(part) === 'object' || kindOf(part) === 'array' ? Object.entries(part as object) : [];
    const culprit = fields.find(([, field]) => !canBeCloned(field));
    if (!culprit) break;
    path.unshift(culprit[0]);
    part = culprit[1];
  }
  return describe({ what: 'a Proxy, or another value that IndexedDB refuses,', path });
}

function describe({ what, path }: Obstacle): string {
  const field = path.reverse().slice(0, 10).join('.');
  return field ? `${what} at ${field}` : what.replace(/,$/, '');
}

function canBeCloned(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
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
