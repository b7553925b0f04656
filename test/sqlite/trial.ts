import { createStore } from 'keyfold';
import { groupBy, query } from 'keyfold/query';
import { expect } from 'vitest';
import { Database } from './database.js';
import { definitionsOf } from './layout.js';

/**
 * The same tables in SQLite and in a store. A question is `{ table, spec }`, with `by` for groups. Each is
 * watched, and what its watcher last heard must be what SQLite answers.
 */
export class Trial {
  #watched = [];
  /** How many of the answers had a row, so that a trial cannot pass by finding nothing. */
  found = 0;

  constructor(layout, contents, indexing) {
    this.database = new Database(layout, contents);
    this.store = createStore(definitionsOf(layout, indexing), { initial: contents });
  }

  watch(question) {
    const { table, by, spec } = question;
    const select = (state) => (by ? groupBy(state, table, by, spec) : query(state, table, spec));
    const watched = { question };
    this.store.watch(select, (result) => (watched.result = result));
    watched.result = select(this.store.getState());
    this.#watched.push(watched);
    this.#check(watched, 'At first');
  }

  /** Makes the writes that `draw` gives as one commit, and checks every question. */
  commit(count, draw) {
    const writes = [];
    this.store.transact((tx) => {
      for (let made = 0; made < count; made++) {
        const write = draw();
        const { kind, table, id, fields } = write;
        writes.push(write);
        this.database.write(write);
        if (kind === 'add') tx[table].add(fields);
        else tx[table][kind](id, kind === 'rekey' ? fields.id : fields);
      }
    });
    for (const watched of this.#watched) this.#check(watched, `After ${JSON.stringify(writes)}`);
  }

  /** The id at a random place in one of SQLite's tables, where cascades have already run. */
  idIn(table, random) {
    const [[size]] = this.database.select(`SELECT count(*) FROM "${table}"`);
    return this.database.select(`SELECT id FROM "${table}" LIMIT 1 OFFSET ${random(size)}`)[0]?.[0];
  }

  close() {
    this.database.sqlite.close();
  }

  #check({ question, result }, moment) {
    const { table, by, spec } = question;
    const [actual, expected] = by
      ? [
          result.map(({ key, rows }) => [key, rows.ids(), rows.stats('id').sum]),
          this.database.groupBy(table, by, spec),
        ]
      : [result.toArray(), this.database.query(table, spec)];
    expect(actual, `${moment}: ${JSON.stringify(question)}`).toEqual(expected);
    if (expected.length > 0) this.found++;
  }
}
