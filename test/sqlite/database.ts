import { ignoreAccents, ignoreCase } from 'keyfold';
import initSqlJs from 'sql.js';
import { columnsOf, linksOf } from './layout.js';
import { literal, Scope } from './to-sql.js';

const { Database: Sqlite } = await initSqlJs();

const ON_DELETE = { cascade: 'CASCADE', unset: 'SET NULL' };
const quoted = (name) => `"${name}"`;

/** The tables of a layout in SQLite, which carries out its own cascades. Table order is `rowid` order. */
export class Database {
  constructor(layout, contents) {
    this.layout = layout;
    this.sqlite = new Sqlite();
    for (const [name, fold] of Object.entries({ ignore_case: ignoreCase, ignore_accents: ignoreAccents })) {
      this.sqlite.create_function(name, (value) => (typeof value === 'string' ? fold(value) : value));
    }
    this.sqlite.run('BEGIN');
    for (const name of Object.keys(layout)) this.#create(name, contents[name]);
    this.sqlite.run('COMMIT; PRAGMA foreign_keys = ON');
  }

  #create(name, rows) {
    const columns = columnsOf(this.layout, name);
    const links = linksOf(this.layout, name).map(([, link]) => link);
    const constraints = links
      .filter(({ onDelete }) => onDelete)
      .map(
        ({ key, to, onDelete }) =>
          `FOREIGN KEY ("${key}") REFERENCES "${to}" (id) ON UPDATE CASCADE ON DELETE ${ON_DELETE[onDelete]}`,
      );
    this.sqlite.run(`CREATE TABLE "${name}" (${[...columns.map(quoted), 'UNIQUE (id)', ...constraints]})`);
    const insert = this.sqlite.prepare(`INSERT INTO "${name}" VALUES (${columns.map(() => '?')})`);
    const cell = (value) => (Array.isArray(value) ? JSON.stringify(value) : value);
    for (const row of rows) insert.run(columns.map((column) => cell(row[column])));
    insert.free();
    for (const { key } of links) this.sqlite.run(`CREATE INDEX "${name} ${key}" ON "${name}" ("${key}")`);
  }

  select(sql) {
    return this.sqlite.exec(sql)[0]?.values ?? [];
  }

  write({ kind, table, id, fields = {} }) {
    const cells = Object.entries(fields).map(([field, value]) => [quoted(field), literal(value)]);
    const assignments = cells.map((pair) => pair.join(' = '));
    const statement = {
      add: `INSERT INTO "${table}" (${cells.map(([field]) => field)}) VALUES (${cells.map(([, value]) => value)})`,
      remove: `DELETE FROM "${table}" WHERE id = ${literal(id)}`,
    }[kind];
    this.sqlite.run(statement ?? `UPDATE "${table}" SET ${assignments} WHERE id = ${literal(id)}`);
  }

  /** What `query` should give. */
  query(table, spec) {
    return this.#rows(new Scope(this.layout, table, spec.count), spec);
  }

  /** What `groupBy` should give, as `[key, ids, sum of the ids]`. */
  groupBy(table, path, spec) {
    const scope = new Scope(this.layout, table, spec.count);
    const keys = this.select(
      `SELECT DISTINCT ${scope.value(path)} FROM ${scope.from} WHERE ${scope.where(spec.where)} ORDER BY 1`,
    );
    return keys.flatMap(([key]) => {
      const page = `SELECT id FROM ${scope.from} WHERE ${scope.value(path)} IS ${literal(key)}
        AND ${scope.where(spec.where)} ${scope.orderAndPage(spec)}`;
      const ids = this.select(page).flat();
      return ids.length > 0 ? [[key, ids, this.select(`SELECT sum(id) FROM (${page})`)[0][0]]] : [];
    });
  }

  #rows(scope, spec, { from = scope.from, on = 1, tie } = {}) {
    const columns = columnsOf(this.layout, scope.table);
    const lists = linksOf(this.layout, scope.table).flatMap(([, { key, each }]) => (each ? [key] : []));
    const counted = Object.keys(spec.count ?? {});
    const selected = [
      ...columns.map((column) => scope.column(column)),
      ...counted.map((name) => scope.value(`_count.${name}`)),
    ];
    const sql = `SELECT ${selected} FROM ${from} WHERE ${on} AND ${scope.where(spec.where)}
      ${scope.orderAndPage(spec, tie)}`;
    return this.select(sql).map((cells) => {
      const take = (name) => [name, lists.includes(name) ? JSON.parse(cells.shift()) : cells.shift()];
      const row = Object.fromEntries(columns.map(take));
      if (spec.count) row._count = Object.fromEntries(counted.map((name) => [name, cells.shift()]));
      for (const [name, inner] of Object.entries(spec.with ?? {})) {
        row[name] = this.#related(scope.table, row.id, name, inner === true ? {} : inner);
      }
      return row;
    });
  }

  #related(table, id, name, spec) {
    const near = new Scope(this.layout, table);
    const { key, many, each, isInverse } = near.relations[name];
    const [far, on] = near.follow(name, spec.count);
    const placeInList = `(SELECT min(key) FROM json_each(${near.column(key)}) WHERE value = ${far.column('id')})`;
    const rows = this.#rows(far, spec, {
      from: `${near.from}, ${far.from}`,
      on: `${near.column('id')} = ${literal(id)} AND ${on}`,
      tie: each && !isInverse && !spec.orderBy ? placeInList : undefined,
    });
    return many ? rows : (rows[0] ?? null);
  }
}
