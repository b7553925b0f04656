import { createStore } from 'keyfold';
import type { Store } from 'keyfold';
import * as reducers from './reducers.js';
import { worldTables } from './tables.js';
import type { City, Country, WorldTables } from './tables.js';

type ActionFor<Reducer> = Reducer extends (tx: never, ...args: infer Args) => infer Result
  ? (...args: Args) => Result
  : never;

/** The store of countries and cities, with an action for each reducer. */
export type WorldStore = Store<
  WorldTables,
  { readonly [Name in keyof typeof reducers]: ActionFor<(typeof reducers)[Name]> }
>;

/** A store of these countries and cities. Its indexes are built in bulk, in O(n log n). */
export function createWorldStore(countries: readonly Country[], cities: readonly City[]): WorldStore {
  const store = createStore(worldTables, { reducers: { ...reducers } });
  store.transact(
    (tx) => {
      tx.countries.addMany(countries);
      tx.cities.addMany(cities);
    },
    // The schemas are there for what people type. Prepared data skips them; its keys are still checked.
    { label: 'load', exact: true },
  );
  return store;
}
