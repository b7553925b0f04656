import { fieldReader } from '../../../core/src/definitions/key-reader.js';
import type { Relation } from '../../../core/src/definitions/relations.js';
import { compareKeys } from '../../../core/src/keys/compare.js';
import type { Key } from '../../../core/src/keys/types.js';
import { slotsIn } from '../../../core/src/tables/index-data.js';
import { isPlainObject, ownField } from '../../../core/src/values/kinds.js';
import { follower, keysHeld, plainField, related } from '../running/related.js';
import type { Read } from '../running/world.js';
import type { Term, Value } from './compiled.js';
import { asKey } from './keys.js';
import type { Place } from './place.js';
import type { Scope } from './scope.js';
import { compileCount } from './where.js';

/** A path, cut where it reaches its last entity. */
export interface Path {
  /** The to-one relations that it goes through. */
  readonly hops: readonly Relation[];
  readonly scope: Scope;
  readonly names: readonly string[];
}

export function parsePath(text: string, scope: Scope, place: Place): Path {
  const names = namesIn(text);
  const hops: Relation[] = [];
  for (let relation; names.length > 1 && (relation = scope.relations.get(names[0]!)); names.shift()) {
    if (relation.many)
      place.refuse(`goes through ${relation.name}, which is to-many. Use some, none, every or _count.`);
    hops.push(relation);
    scope = scope.join(relation);
  }
  return { hops, scope, names };
}

function namesIn(path: string): string[] {
  if (!path.includes('\\')) return path.split('.');
  const names = [''];
  for (const token of path.match(/\\?[^]/g)!) {
    if (token === '.') names.push('');
    else names[names.length - 1] += token.at(-1)!;
  }
  return names;
}

/** What a path reads in its last entity. */
export function compileValue({ scope, names }: Path, place: Place): Value {
  const [name, ...rest] = names as [string, ...string[]];
  if (name === '_count' && rest.length > 0) {
    const counted = rest.join('.');
    return { read: compileCount(scope, counted, scope.count && ownField(scope.count, counted), place) };
  }
  const relation = scope.relations.get(name);
  if (!relation) return fieldValue(scope, name, rest);

  const { many, to } = relation;
  const oneOrAll = (keys: readonly Key[]): unknown => (many ? keys : keys[0]);
  if (relation.inverse) {
    scope.join(relation);
    const read: Read = (world, entity) => {
      const ids = slotsIn(related(world, relation, entity)).map((slot) => world.tables[to]!.rows.keyAt(slot));
      return oneOrAll(ids.sort(compareKeys));
    };
    return { read };
  }
  const field = plainField(relation);
  if (field) return fieldValue(scope, field, rest);
  scope.readKeysOf(relation);
  const read: Read = (world, entity) => oneOrAll(keysHeld(world, relation, entity));
  return { read, name: `>${name}`, index: relation.reference.spec };
}

function fieldValue(scope: Scope, field: string, inner: readonly string[]): Value {
  scope.read([field]);
  const readField = fieldReader(field);
  const name = JSON.stringify([field, ...inner]);
  if (inner.length === 0) return { read: (_, entity) => readField(entity), name, field };
  const step = (value: unknown, part: string): unknown =>
    isPlainObject(value) ? ownField(value, part) : null;
  return { read: (_, entity) => inner.reduce(step, readField(entity)), name };
}

/** Reads at the far end of some to-one relations, and gives `missing` where they lead nowhere. */
export function through<Result>(
  hops: readonly Relation[],
  read: Read<Result>,
  missing: Result,
): Read<Result> {
  return hops.reduceRight<Read<Result>>((readNext, relation) => {
    const follow = follower(relation);
    return (world, entity) => {
      const next = follow(world, entity);
      return next ? readNext(world, next) : missing;
    };
  }, read);
}

/** A path to sort or group by. What is no key counts as null. */
export function compileTerm(text: unknown, scope: Scope, place: Place, isDirected?: boolean): Term {
  if (typeof text !== 'string') place.expected('a path or a list of paths', text);
  const isDescending = isDirected && text.startsWith('-');
  const path = parsePath(isDescending ? text.slice(1) : text, scope, place);
  const { read, field } = compileValue(path, place);
  return {
    read: through<Key>(path.hops, (world, entity) => asKey(read(world, entity)) ?? null, null),
    field: path.hops.length > 0 ? undefined : field,
    direction: isDescending ? -1 : 1,
  };
}
