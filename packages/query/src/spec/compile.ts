import type { Catalog } from '../../../core/src/definitions/catalog.js';
import { relationsOf } from '../../../core/src/definitions/relations.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { Read } from '../running/world.js';
import type { Compiled, Selection } from './compiled.js';
import { ANYTHING } from './filters.js';
import { compileTerm } from './paths.js';
import { Place } from './place.js';
import { Scope } from './scope.js';
import { compileCount, compileWhere } from './where.js';

const PARTS = ['where', 'orderBy', 'collator', 'offset', 'limit', 'with', 'count'];

/** What was asked. Only `groupBy` has a `by`. */
export interface Question {
  readonly table: string;
  readonly by?: unknown;
  readonly spec: unknown;
}

/** Checks a question and turns it into functions. It looks at no data. */
export function compile(catalog: Catalog, question: Question): Compiled {
  const table = catalog.tableNamed(question.table, 'A query');
  const placing = new Scope(relationsOf(catalog), table);
  const content = new Scope(relationsOf(catalog), table);
  const { spec = {} } = question;
  const selection = compileSelection(spec, placing, content, new Place(question.table));
  const groupKey =
    'by' in question ? compileGroupKey(question.by, placing, new Place(question.table, 'by')) : undefined;
  return { selection, groupKey, placing, content, measures: [] };
}

function compileGroupKey(by: unknown, scope: Scope, place: Place): Read<Key> {
  if (!Array.isArray(by)) return compileTerm(by, scope, place).read;
  const terms = Array.from(by, (path) => compileTerm(path, scope, place));
  return (world, entity) => terms.map(({ read }) => read(world, entity));
}

function compileSelection(given: unknown, placing: Scope, content: Scope, place: Place): Selection {
  const spec = place.object(given, 'part', PARTS);
  const { where, orderBy = [], collator, count = {} } = spec;
  if (collator !== undefined && typeof (collator as Intl.Collator | null)?.compare !== 'function')
    place.at('collator').expected('an Intl.Collator', collator);

  /** The relations that a part names, less those that it switches off. */
  const relationsIn = (part: string, { [part]: named = {} } = spec): [string, unknown, Place][] =>
    Object.entries(place.at(part).object(named)).flatMap(([name, inner]) => {
      content.relationNamed(name, place.at(part));
      if (inner === false || inner === undefined) return [];
      const innerPlace = place.at(part).at(name, 1);
      return [[name, inner === true ? {} : innerPlace.object(inner), innerPlace]];
    });
  const whole = (part: string, absent: number, { [part]: value } = spec): number => {
    if (value === undefined) return absent;
    if (Number.isInteger(value) && (value as number) >= 0) return value as number;
    return place.at(part).expected('a whole number, zero or more', value);
  };

  const counts = relationsIn('count').map(([name, inner, at]) => ({
    name,
    read: compileCount(content, name, inner, at),
  }));
  const withs = relationsIn('with').map(([name, inner, at]) => {
    const relation = content.relations.get(name)!;
    return {
      relation,
      selection: compileSelection(inner, content.join(relation), content.join(relation), at),
    };
  });
  content.read(undefined);
  placing.count = count as Scope['count'];
  placing.readsTableOrder = true;
  // A copy, since it keys this selection's memos and so cannot be one that others share.
  placing.filter = { ...(where === undefined ? ANYTHING : compileWhere(where, placing, place.at('where'))) };
  const paths = Array.isArray(orderBy) ? (orderBy as unknown[]) : [orderBy];
  const offset = whole('offset', 0);
  return {
    table: placing.table,
    filter: placing.filter,
    terms: Array.from(paths, (path) => compileTerm(path, placing, place.at('orderBy'), true)),
    collator: collator as Intl.Collator | undefined,
    offset,
    end: offset + whole('limit', Infinity),
    withs,
    counts,
    isShaped: withs.length + counts.length > 0,
  };
}
