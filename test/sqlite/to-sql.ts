// Turns a spec into SQL, from the manual's rules alone. It shares no code with the query engine.
import { relationsOf } from './layout.js';

export function literal(value) {
  if (value == null) return 'NULL';
  if (Array.isArray(value)) return literal(JSON.stringify(value));
  return typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : String(value);
}

const COMPARISONS = { gt: '>', gte: '>=', lt: '<', lte: '<=' };

const all = (terms) => `(${terms.join(' AND ') || 1})`;
const any = (terms) => `(${terms.join(' OR ') || 0})`;

/** One table in a statement. `counts` is the `count` of its spec, which filters its `_count` paths. */
export class Scope {
  constructor(layout, table, counts = {}, depth = 0) {
    Object.assign(this, { layout, table, counts, depth, alias: `t${depth}` });
    this.relations = relationsOf(layout, table);
    this.from = `"${table}" ${this.alias}`;
  }

  column(name) {
    return `${this.alias}."${name}"`;
  }

  /** The scope at the far end of a relation, and the condition that joins it to this one. */
  follow(name, counts) {
    const { to, key, each, isInverse } = this.relations[name];
    const far = new Scope(this.layout, to, counts, this.depth + 1);
    const [holder, target] = isInverse ? [far, this] : [this, far];
    const test = each ? `IN (SELECT value FROM json_each(${holder.column(key)}))` : `= ${holder.column(key)}`;
    return [far, `${target.column('id')} ${test}`];
  }

  count(name, where) {
    const [far, on] = this.follow(name);
    return `(SELECT count(*) FROM ${far.from} WHERE ${on} AND ${far.where(where)})`;
  }

  /** What `atEnd` makes of the last scope and name of a path. A missing row on the way gives NULL. */
  along(path, atEnd) {
    const [first, ...rest] = path.split('.');
    if (first === '_count' || rest.length === 0) return atEnd(this, path);
    const [far, on] = this.follow(first);
    return `(SELECT ${far.along(rest.join('.'), atEnd)} FROM ${far.from} WHERE ${on})`;
  }

  value(path) {
    return this.along(path, (scope, last) => {
      const counted = /^_count\.(.+)/.exec(last)?.[1];
      if (counted) return scope.count(counted, scope.counts[counted]?.where);
      return scope.column(scope.relations[last]?.key ?? last);
    });
  }

  exists(path, where, wanted) {
    const found = this.along(path, (scope, last) => {
      const [far, on] = scope.follow(last);
      return `EXISTS (SELECT 1 FROM ${far.from} WHERE ${on} AND ${far.where(where)} = ${wanted})`;
    });
    return `coalesce(${found}, 0)`;
  }

  /** Always 0 or 1, never NULL: the logic has two values. */
  condition(path, name, operand, ignore) {
    const fold = (sql) => (ignore ? `ignore_${ignore}(${sql})` : sql);
    const value = () => fold(this.value(path));
    const is = (other) => `${value()} IS ${fold(literal(other))}`;
    const has = (element) =>
      `EXISTS (SELECT 1 FROM json_each(${this.value(path)}) WHERE value IS ${literal(element)})`;
    const position = () => `typeof(${value()}) = 'text' AND instr(${value()}, ${fold(literal(operand))})`;
    if (name in COMPARISONS) return `coalesce(${value()} ${COMPARISONS[name]} ${fold(literal(operand))}, 0)`;
    return {
      eq: () => is(operand),
      ne: () => `NOT (${is(operand)})`,
      in: () => any(operand.map(is)),
      notIn: () => `NOT ${any(operand.map(is))}`,
      startsWith: () => `${position()} = 1`,
      contains: () => `${position()} > 0`,
      has: () => has(operand),
      hasAny: () => any(operand.map(has)),
      hasAll: () => all(operand.map(has)),
      some: () => this.exists(path, operand, 1),
      none: () => `NOT ${this.exists(path, operand, 1)}`,
      every: () => `NOT ${this.exists(path, operand, 0)}`,
    }[name]();
  }

  where(where = {}) {
    const terms = Object.entries(where).flatMap(([path, test]) => {
      if (path === 'NOT') return `(NOT ${this.where(test)})`;
      if (path === 'AND' || path === 'OR') {
        return (path === 'AND' ? all : any)(test.filter(Boolean).map((inner) => this.where(inner)));
      }
      const { ignore, ...conditions } = typeof test === 'object' && test !== null ? test : { eq: test };
      return Object.entries(conditions).map(
        ([name, operand]) => `(${this.condition(path, name, operand, ignore)})`,
      );
    });
    return all(terms);
  }

  /** SQLite puts NULL first too. `tie` settles the rest. */
  orderAndPage({ orderBy = [], offset = 0, limit = -1 }, tie = `${this.alias}.rowid`) {
    const terms = [orderBy]
      .flat()
      .map((path) => (path.startsWith('-') ? `${this.value(path.slice(1))} DESC` : this.value(path)));
    return `ORDER BY ${[...terms, tie].join()} LIMIT ${limit} OFFSET ${offset}`;
  }
}
