import { isPlainObject } from '../../../core/src/values/kinds.js';
import { countRelated } from '../running/nested.js';
import type { Read } from '../running/world.js';
import type { Filter, Value } from './compiled.js';
import { CONDITIONS, normalizerFor, Operand } from './conditions.js';
import { allOf, ANYTHING, anyOf, not } from './filters.js';
import { compileValue, parsePath, through, type Path } from './paths.js';
import type { Place } from './place.js';
import type { Scope } from './scope.js';

const QUANTIFIERS = ['some', 'none', 'every'];
const CONDITION_NAMES = [...Object.keys(CONDITIONS), ...QUANTIFIERS, 'ignore'];

export function compileWhere(where: unknown, scope: Scope, place: Place): Filter {
  const parts = Object.entries(place.object(where)).map(([name, part]) => {
    const joinCount = scope.joins.length;
    return { filter: compilePart(name, part, scope, place), joins: scope.joins.length - joinCount };
  });
  // An entity's own fields are much cheaper to test than its relations, so they go first.
  return allOf(parts.sort((a, b) => a.joins - b.joins).map((part) => part.filter));
}

function compilePart(name: string, part: unknown, scope: Scope, outer: Place): Filter {
  const isList = name === 'AND' || name === 'OR';
  const place: Place = outer.at(name, +(isList || name === 'NOT'));
  place.defined(part);
  if (name === 'NOT') return not(compileWhere(part, scope, place));
  if (!isList) return compileConditions(parsePath(name, scope, place), part, place);
  if (!Array.isArray(part)) place.expected('a list', part);
  const filters = part.flatMap((where: unknown, position) =>
    where === false || where == null ? [] : compileWhere(where, scope, place.at(position)),
  );
  return name === 'AND' ? allOf(filters) : anyOf(filters);
}

function compileConditions(path: Path, given: unknown, place: Place): Filter {
  const isBare = !isPlainObject(given);
  const conditions = isBare ? { eq: given } : place.object(given, 'condition', CONDITION_NAMES);
  const normalize = 'ignore' in conditions ? normalizerFor(conditions.ignore, place.at('ignore')) : undefined;
  const filters: Filter[] = [];
  let value: Value | undefined;
  let holdsIfMissing = true;

  for (const [name, operand] of Object.entries(conditions)) {
    if (QUANTIFIERS.includes(name)) {
      filters.push(compileQuantifier(name, operand, path, place.at(name, 1)));
      holdsIfMissing &&= name !== 'some';
    } else if (name !== 'ignore') {
      const [holds, ...hints] = CONDITIONS[name]!(
        new Operand(operand, normalize, isBare ? place : place.at(name)),
      );
      const { read } = (value ??= compileValue(path, place));
      filters.push({
        test: (world, entity) => holds(read(world, entity)),
        clues: hints.map((hint) => ({ value: value!, normalize, isElement: false, ...hint })),
      });
      holdsIfMissing &&= holds(null);
    }
  }

  // An entity that relates to nothing is in no bucket, so no clue may leave it out if it matches.
  return path.hops.reduceRight<Filter>(
    (filter, relation) => ({
      test: through([relation], filter.test, holdsIfMissing),
      clues: holdsIfMissing ? [] : [{ relation, filter }],
    }),
    allOf(filters),
  );
}

function compileQuantifier(name: string, where: unknown, { scope, names }: Path, place: Place): Filter {
  const relation = scope.relationNamed(names.join('.'), place);
  if (!relation.many) place.refuse(`needs a to-many relation. Use a path, like "${relation.name}.id".`);
  const inner = scope.join(relation);
  const given = compileWhere(where, inner, place);
  const filter = (inner.filter = name === 'every' ? not(given) : given);
  const some: Filter = {
    test: (world, entity) => countRelated(world, relation, filter, entity, 1) > 0,
    clues: [{ relation, filter }],
  };
  return name === 'some' ? some : not(some);
}

/** Reads the number of related entities. `spec` is what `count` has under the relation's name, if anything. */
export function compileCount(scope: Scope, name: string, spec: unknown, place: Place): Read<number> {
  const relation = scope.relationNamed(name, place);
  const inner = scope.join(relation);
  const where = spec && spec !== true ? place.object(spec, 'part', ['where']).where : undefined;
  const filter = (inner.filter =
    where === undefined ? ANYTHING : compileWhere(where, inner, place.at('where', 1)));
  return (world, entity) => countRelated(world, relation, filter, entity, Infinity);
}
