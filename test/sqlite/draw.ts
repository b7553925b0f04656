// Draws specs and writes for any layout. Operands come from the data, so that conditions often hold.
import { columnsOf, linksOf, relationsOf } from './layout.js';

/** A seeded whole number below `limit`. */
export function randomFrom(seed) {
  let state = seed * 7919;
  return (limit) => Math.floor(((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647) * limit);
}

export function drawing(layout, contents, seed) {
  const random = randomFrom(seed);
  const pick = (list) => list[random(list.length)];
  const some = (most, make) => Array.from({ length: random(most + 1) }, make);
  const maybe = (odds, make) => (random(odds) === 0 ? make() : {});
  const relationsIn = (table, test) =>
    Object.entries(relationsOf(layout, table)).filter(([, each]) => test(each));
  const sample = (table, column) => pick(contents[table])[column];

  /** The start of a path, through up to two to-one relations, and the table that it reaches. */
  function prefix(table, hops = pick([0, 0, 0, 1, 1, 2])) {
    const step = hops > 0 && pick(relationsIn(table, ({ many }) => !many));
    if (!step) return ['', table];
    const [rest, end] = prefix(step[1].to, hops - 1);
    return [`${step[0]}.${rest}`, end];
  }

  /** A path to a key, and what draws a value that it may have. */
  function path(table) {
    const [start, end] = prefix(table);
    const [name, relation] = (random(4) === 0 && pick(relationsIn(end, () => true))) || [];
    if (relation?.many) return [`${start}_count.${name}`, () => random(4)];
    const column = relation?.key ?? pick(['id', ...layout[end].fields, ...layout[end].fields]);
    return [start + (name ?? column), () => sample(end, column)];
  }

  function test(value) {
    const operand = value();
    const kinds = ['bare', 'bare', 'eq', 'ne', 'in', 'notIn'];
    if (operand !== null) kinds.push('gt', 'gte', 'lt', 'lte', 'between');
    if (typeof operand === 'string') kinds.push('startsWith', 'contains', 'startsWith', 'contains');
    const kind = pick(kinds);
    if (kind === 'bare') return operand;
    if (kind === 'between') return { gte: operand, lt: value() ?? operand };
    const ignoring = maybe(3, () => ({ ignore: pick(['case', 'accents']) }));
    if (kind === 'in' || kind === 'notIn') return { [kind]: some(4, value), ...ignoring };
    if (kind !== 'startsWith' && kind !== 'contains') return { [kind]: operand, ...ignoring };
    const start = kind === 'contains' ? random(3) : 0;
    return { [kind]: operand.slice(start, start + 1 + random(3)), ...ignoring };
  }

  function entry(table, depth) {
    const kind = depth > 0 ? pick(['test', 'test', 'test', 'many', 'many', 'AND', 'OR', 'NOT']) : 'test';
    if (kind === 'NOT') return [kind, where(table, depth - 1)];
    if (kind === 'AND' || kind === 'OR')
      return [kind, some(3, () => random(8) > 0 && where(table, depth - 1))];
    const [start, end] = prefix(table);
    const [name, relation] = (kind === 'many' && pick(relationsIn(end, ({ many }) => many))) || [];
    if (!relation) {
      const [text, value] = path(table);
      return [text, test(value)];
    }
    if (relation.each && !relation.isInverse && random(2)) {
      const id = () => sample(relation.to, 'id');
      const tests = [{ has: id() }, { hasAny: some(3, id) }, { hasAll: [id(), ...some(1, id)] }];
      return [start + pick([name, relation.key]), pick(tests)];
    }
    return [start + name, { [pick(['some', 'some', 'none', 'every'])]: where(relation.to, depth - 1) }];
  }

  function where(table, depth) {
    return Object.fromEntries([entry(table, depth), ...some(1, () => entry(table, 0))]);
  }

  function byRelation(table, test, make) {
    const chosen = some(2, () => pick(relationsIn(table, test))).filter(Boolean);
    return Object.fromEntries(chosen.map(([name, { to }]) => [name, random(2) ? make(to) : true]));
  }

  function spec(table, depth = 2) {
    const counts = byRelation(
      table,
      ({ many }) => many,
      (to) => ({ where: where(to, 0) }),
    );
    const sortPath = () => pick(['', '-']) + path(table)[0];
    return {
      ...(random(depth === 2 ? 6 : 2) > 0 && { where: where(table, depth) }),
      ...maybe(2, () => ({ orderBy: [sortPath(), ...some(1, sortPath)] })),
      ...maybe(2, () => ({ limit: pick([0, 1, 2, 3, 5, 10, 10, 30]) })),
      ...maybe(5, () => ({ offset: random(4) })),
      ...maybe(3, () => Object.keys(counts).length > 0 && { count: counts }),
      ...maybe(
        3,
        () =>
          depth > 0 && {
            with: byRelation(
              table,
              () => true,
              (to) => spec(to, depth - 1),
            ),
          },
      ),
    };
  }

  let lastId = 100_000_000;

  /** `idIn(table)` gives an id that is there now, if any is. */
  function write(idIn) {
    const table = pick(Object.keys(layout));
    const cell = (column) => {
      const [, link] = linksOf(layout, table).find(([, { key }]) => key === column) ?? [];
      if (!link || link.each || (!link.onDelete && random(2))) return [column, sample(table, column)];
      return [column, (random(8) > 0 && idIn(link.to)) || null];
    };
    const columns = columnsOf(layout, table).slice(1);
    const id = idIn(table);
    const kind =
      id === undefined ? 'add' : pick(['add', 'add', 'remove', 'rekey', 'update', 'update', 'update']);
    if (kind === 'add')
      return { kind, table, fields: { id: ++lastId, ...Object.fromEntries(columns.map(cell)) } };
    if (kind === 'remove') return { kind, table, id };
    // SQLite would not make a loose reference follow.
    const canRekey = relationsIn(table, ({ isInverse, onDelete }) => isInverse && !onDelete).length === 0;
    if (kind === 'rekey' && canRekey) return { kind, table, id, fields: { id: ++lastId } };
    return {
      kind: 'update',
      table,
      id,
      fields: Object.fromEntries([cell(pick(columns)), cell(pick(columns))]),
    };
  }

  return { random, pick, spec, path: (table) => path(table)[0], write };
}
