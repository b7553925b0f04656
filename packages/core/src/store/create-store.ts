import { Catalog } from '../definitions/catalog.js';
import type { Referenced } from '../definitions/relation-types.js';
import type { Tables, UnknownTables } from '../definitions/types.js';
import { expectFunction, expectOptions, misuse, show } from '../errors.js';
import { byTableName, snapshotOf, stateOf } from '../reading/snapshot.js';
import type { State } from '../tables/state.js';
import { applyPatches } from '../transactions/apply-patches.js';
import { buildState, restore } from '../transactions/reduce.js';
import { runBody } from '../transactions/transaction.js';
import { WritableView } from '../transactions/writable-view.js';
import { shallowEqual } from '../values/equal.js';
import { TrackedSelection, type IsEqual, type Selector } from '../watching/selection.js';
import { Engine } from './engine.js';
import { LiveSource } from './live-source.js';
import { startOptimistic } from './optimistic.js';
import type { Actions, CommitOptions, Reducers, Store, StoreOptions } from './types.js';

type AnyStore = Store<UnknownTables>;

const engines = new WeakMap<object, Engine>();

export function engineOf(store: object): Engine {
  const engine = engines.get(store);
  if (engine) return engine;
  throw misuse(`Expected a store from createStore(), not ${show(store)}.`);
}

const COMMIT_OPTIONS = ['label', 'origin'];
const TRANSACTION_OPTIONS = [...COMMIT_OPTIONS, 'exact'];

/** Makes a store of the tables given. O(n log n) for n initial entities. */
export function createStore<T extends Tables, R extends Reducers<T> = Record<never, never>>(
  tables: T & NoInfer<Referenced<T>>,
  options?: StoreOptions<T, R>,
): Store<T, Actions<R>> {
  expectOptions(options, ['initial', 'reducers', 'copy', 'onError'], 'createStore()');
  if (options?.onError !== undefined) expectFunction(options.onError, 'onError');
  const copy = options?.copy ?? false;
  if (typeof copy !== 'boolean') throw misuse(`copy is true or false, not ${show(copy)}.`);
  const engine = new Engine(buildState(Catalog.of(tables, copy), options?.initial), options?.onError);
  const store = Object.freeze(storeOver(engine, options?.reducers ?? {}));
  engines.set(store, engine);
  return store as unknown as Store<T, Actions<R>>;
}

function storeOver(engine: Engine, reducers: object): AnyStore {
  const { layers, watchers } = engine;
  const { catalog } = engine.initial;
  return {
    tables: byTableName(
      catalog,
      (table, spec) => new WritableView(new LiveSource(engine, table, spec)),
    ) as never,
    actions: bindReducers(engine, reducers),

    // A selector that reaches for the store, not its argument, gets the same tracked state either way.
    getState: () => (watchers.running?.snapshot ?? snapshotOf(layers.visible)) as never,
    getConfirmedState() {
      if (watchers.running)
        throw misuse('A selector cannot follow the confirmed state. Subscribe with { confirmed: true }.');
      return snapshotOf(layers.confirmed) as never;
    },

    transact(run, options) {
      expectCommitOptions(options, TRANSACTION_OPTIONS, 'transact()');
      return engine.writeInSteps((draft) => runBody(draft, run), options);
    },
    applyPatches(patches, options) {
      expectCommitOptions(options, TRANSACTION_OPTIONS, 'applyPatches()');
      engine.writeInSteps((draft) => {
        applyPatches(draft, patches);
        draft.keeper?.retrace(draft, false);
      }, options);
    },
    restore(snapshot, options) {
      expectCommitOptions(options, COMMIT_OPTIONS, 'restore()');
      engine.writeInSteps(
        (draft) => {
          restore(draft, snapshot);
          draft.keeper?.retrace(draft, true);
        },
        { ...options, exact: true },
      );
    },
    reset: (initial) => engine.reset(buildState(catalog, initial)),
    preview(snapshot) {
      engine.expectNoTransaction('preview');
      engine.setPreview(snapshot === null ? undefined : adopt(engine, snapshot));
    },
    optimistic(run, options) {
      expectCommitOptions(options, COMMIT_OPTIONS, 'optimistic()');
      return startOptimistic(engine, run, options);
    },

    subscribe(listener, options) {
      expectFunction(listener, 'A listener');
      expectOptions(options, ['confirmed'], 'subscribe()');
      return (options?.confirmed ? engine.confirmedCommits : engine.commits).subscribe(listener);
    },
    watch(selector, listener, options) {
      expectFunction(listener, 'A listener');
      expectOptions(options, ['isEqual'], 'watch()');
      return watch(engine, selector, listener, options?.isEqual);
    },
  };
}

function expectCommitOptions(options: CommitOptions | undefined, known: string[], method: string): void {
  expectOptions(options, known, method);
  for (const text of [options?.label, options?.origin]) {
    if (text !== undefined && typeof text !== 'string') {
      throw misuse(`The label and origin of ${method} are strings, not ${show(text)}.`);
    }
  }
}

/** A snapshot as a state of this store's tables. */
function adopt({ layers, watchers }: Engine, snapshot: unknown): State {
  const state = stateOf(snapshot);
  const { tables } = watchers.shown.catalog;
  const isOurs = shallowEqual(state.catalog.tables, tables);
  return isOurs ? state : layers.run(watchers.shown, (draft) => restore(draft, snapshot), true);
}

function bindReducers(engine: Engine, reducers: object): object {
  if (typeof reducers !== 'object' || Array.isArray(reducers))
    throw misuse(`reducers must be an object of functions, not ${show(reducers)}.`);
  const actions = Object.entries(reducers).map(
    ([label, reducer]: [string, (...args: unknown[]) => unknown]) => {
      expectFunction(reducer, `The reducer "${label}"`);
      const action = (...args: unknown[]): unknown =>
        engine.writeInSteps((draft) => runBody(draft, (tx) => reducer.call(reducers, tx, ...args)), {
          label,
        });
      return [label, action];
    },
  );
  return Object.freeze(Object.fromEntries(actions));
}

function watch<Value>(
  { watchers }: Engine,
  selector: Selector<Value>,
  listener: (value: Value, previous: Value) => void,
  isEqual: IsEqual<Value> | undefined,
): () => void {
  const selection = new TrackedSelection(watchers, selector, isEqual);
  let heard = selection.result();
  return selection.subscribe(() => {
    const previous = heard;
    heard = selection.result();
    // They are the same when a selector that threw has recovered its earlier value.
    if (heard !== previous) listener(heard.value, previous.value);
  });
}
