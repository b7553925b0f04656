import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { toPlain } from 'keyfold';
import { assertEqual } from './checks.js';
import { differences, type Difference } from './naive/changes.js';
import { snapshotOf } from './naive/reads.js';
import { ask, type Query } from './queries.js';
import { mapValues, type Loose, type Schema } from './schema.js';

interface Watcher {
  readonly query: Query;
  readonly stop: () => void;
  /** The value as the listener knows it. */
  heard: unknown;
  runs: number;
  calls: number;
  /** What the model says could concern the latest run. */
  concerns: { table: string; test: (change: Difference) => boolean }[];
}

const MOST_WATCHERS = 12;

/** Watchers on a store, held to two promises: none is ever stale, and none is woken needlessly. */
export class Watchers {
  readonly #schema: Schema;
  readonly #store: Loose;
  readonly #watchers: Watcher[] = [];
  #shown: Loose;

  constructor(schema: Schema, store: Loose) {
    this.#schema = schema;
    this.#store = store;
    this.#shown = store.getState();
  }

  /** Adds a watcher, in place of the oldest if there are many. */
  add(query: Query): void {
    if (this.#watchers.length === MOST_WATCHERS) this.#watchers.shift()!.stop();
    const watcher: Watcher = { query, heard: undefined, runs: 0, calls: 0, concerns: [], stop: () => stop() };
    let first: unknown;
    const stop = this.#store.watch(
      (state: Loose) => {
        watcher.runs++;
        return (first = ask(query, state));
      },
      (value: unknown, previous: unknown) => {
        assertEqual(previous, watcher.heard, 'the previous value');
        watcher.heard = value;
        watcher.calls++;
      },
    );
    assert.equal(watcher.calls, 0, 'a listener was called at once');
    watcher.heard = first;
    this.#checkValue(watcher);
    this.#watchers.push(watcher);
  }

  /** Call after each step, with the snapshot that watchers should now see. */
  check(shown: Loose): void {
    const previous = this.#shown;
    this.#shown = shown;
    const changes = mapValues(this.#schema, (declaration, table) =>
      previous[table] === shown[table]
        ? []
        : differences(declaration, previous[table].toArray(), shown[table].toArray()),
    );
    for (const watcher of this.#watchers) {
      const isConcerned = watcher.concerns.some(({ table, test }) => changes[table]!.some(test));
      if (watcher.runs > Number(isConcerned) || watcher.calls > watcher.runs) {
        assert.fail(`woken needlessly: ${inspect(watcher.query, { depth: null })}`);
      }
      if (previous !== shown) this.#checkValue(watcher);
    }
  }

  #checkValue(watcher: Watcher): void {
    const concerns: Watcher['concerns'] = [];
    const model = snapshotOf(this.#schema, toPlain(this.#shown), (table, test) =>
      concerns.push({ table, test }),
    );
    assertEqual(watcher.heard, ask(watcher.query, model), watcher.query);
    Object.assign(watcher, { concerns, runs: 0, calls: 0 });
  }
}
