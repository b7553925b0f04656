import {
  configureStore,
  createEntityAdapter,
  createSlice,
  type Draft,
  type EntityState,
  type PayloadAction,
  type Store,
} from '@reduxjs/toolkit';
import type { Row, Update } from '../workloads/row.js';
import { firstFrom } from './by-hand.js';
import type { Contender } from './contender.js';

interface IndexObjects {
  readonly slugs: Record<string, string>;
  readonly groups: Record<string, string[]>;
}

/** The adapter's `ids` are the sorted index. */
export type State = EntityState<Row, string> & IndexObjects;

const adapter = createEntityAdapter<Row>({ sortComparer: (a, b) => a.score - b.score });

function file({ slugs, groups }: IndexObjects, { id, slug, group }: Row): void {
  slugs[slug] = id;
  (groups[group] ??= []).push(id);
}

function unfile({ slugs, groups }: IndexObjects, { id, slug, group }: Row): void {
  delete slugs[slug];
  const members = groups[group]!;
  if (members.length === 1) delete groups[group];
  else members.splice(members.indexOf(id), 1);
}

function applyUpdates(state: Draft<State>, updates: readonly Update[]): void {
  for (const { id, changes } of updates) {
    if (changes.slug === undefined && changes.group === undefined) continue;
    const row = state.entities[id]!;
    unfile(state, row);
    file(state, { ...row, ...changes });
  }
  // The adapter sorts after every update, so it is left out when no score changes.
  if (updates.some(({ changes }) => changes.score !== undefined)) adapter.updateMany(state, updates);
  else for (const { id, changes } of updates) Object.assign(state.entities[id]!, changes);
}

const { actions, reducer } = createSlice({
  name: 'rows',
  initialState: adapter.getInitialState<IndexObjects>({ slugs: {}, groups: {} }),
  reducers: {
    inserted(state, { payload: row }: PayloadAction<Row>) {
      file(state, row);
      adapter.addOne(state, row);
    },
    removed(state, { payload: id }: PayloadAction<string>) {
      unfile(state, state.entities[id]!);
      adapter.removeOne(state, id);
    },
    updated: (state, { payload }: PayloadAction<readonly Update[]>) => applyUpdates(state, payload),
  },
});

function positionOf({ ids, entities }: State, score: number): number {
  return firstFrom(ids, score, (id) => entities[id]!.score);
}

function rowsBetween({ ids, entities }: State, start: number, end: number): Row[] {
  return ids.slice(start, end).map((id) => entities[id]!);
}

function selectBySlug({ slugs, entities }: State, slug: string): Row | undefined {
  const id = slugs[slug];
  return id === undefined ? undefined : entities[id];
}

/** Redux Toolkit's sorted entity adapter, with an object for each of the other two indexes. */
export function load(rows: Row[]): Contender & { readonly store: Store<State> } {
  const indexes: IndexObjects = { slugs: {}, groups: {} };
  for (const row of rows) file(indexes, row);
  const store = configureStore({ reducer, preloadedState: adapter.getInitialState(indexes, rows) });

  /** Runs a selector after every action and compares its result, as `useSelector` with `shallowEqual` does. */
  function watch(select: (state: State) => readonly unknown[], listener: () => void): void {
    let selected = select(store.getState());
    store.subscribe(() => {
      const previous = selected;
      selected = select(store.getState());
      if (selected.length !== previous.length || selected.some((row, at) => row !== previous[at])) listener();
    });
  }

  return {
    store,
    byId: (id) => store.getState().entities[id],
    bySlug: (slug) => selectBySlug(store.getState(), slug),
    byGroup(group) {
      const { groups, entities } = store.getState();
      return groups[group]?.map((id) => entities[id]!) ?? [];
    },
    pageFrom(score, count) {
      const start = positionOf(store.getState(), score);
      return rowsBetween(store.getState(), start, start + count);
    },
    pageAt: (position, count) => rowsBetween(store.getState(), position, position + count),

    insert: (row) => store.dispatch(actions.inserted(row)),
    remove: (id) => store.dispatch(actions.removed(id)),
    update: (id, changes) => store.dispatch(actions.updated([{ id, changes }])),
    updateMany: (updates) => store.dispatch(actions.updated(updates)),

    watchId: (id, listener) => watch((state) => [state.entities[id]], listener),
    watchSlug: (slug, listener) => watch((state) => [selectBySlug(state, slug)], listener),
    watchRange: ({ low, high }, listener) =>
      watch((state) => rowsBetween(state, positionOf(state, low), positionOf(state, high)), listener),
  };
}
