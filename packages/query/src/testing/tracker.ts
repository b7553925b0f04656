// An issue tracker for the tests of queries.
import { createStore, table, type Snapshot } from 'keyfold';
import { meter } from '../running/world.js';

export interface User {
  id: number;
  name: string;
  team: string;
  bio?: string;
}
export interface Issue {
  id: number;
  title: string;
  status: 'open' | 'closed';
  points: number;
  at: number;
  assigneeId: number | null;
  labels: string[];
  note?: string;
}
export interface Comment {
  id: number;
  issueId: number;
  at: number;
  isFlagged: boolean;
  text?: string;
}

export const tables = {
  users: table<User>().index('team'),
  labels: table<{ id: string; color: string }>(),
  issues: table<Issue>()
    .index('assignee', { key: 'assigneeId', references: 'users', inverse: 'assigned', loose: true })
    .index('labels', { each: true, references: 'labels' })
    .index('at', { sorted: true }),
  comments: table<Comment>().index('issue', { key: 'issueId', references: 'issues', onDelete: 'cascade' }),
};
export type State = Snapshot<typeof tables>;

export const times = <T>(count: number, make: (id: number) => T): T[] =>
  Array.from({ length: count }, (_, id) => make(id));

export const issue = (id: number, userCount = 100): Issue => ({
  id,
  title: `Issue ${id}`,
  status: id % 4 === 3 ? 'closed' : 'open',
  points: id % 7,
  at: id,
  assigneeId: Math.floor(id / 4) % userCount,
  labels: id % 100 === 0 ? ['bug'] : [],
});

/** A hundred users in ten teams, and as many comments as issues, all on the first five. */
export function tracker(size: number) {
  const initial = {
    users: times(100, (id) => ({ id, name: `User ${String(id).padStart(2, '0')}`, team: `t${id % 10}` })),
    labels: [{ id: 'bug', color: 'red' }],
    issues: times(size, (id) => issue(id)),
    comments: times(size, (id) => ({ id, issueId: id % 5, at: id, isFlagged: false })),
  };
  const store = createStore(tables, { initial });

  /** Watches a selector, and keeps its latest value and the number of times that it ran again. */
  function watch<Value>(selector: (state: State) => Value) {
    const watcher = { value: undefined as Value, reruns: -1, stop: () => {} };
    watcher.stop = store.watch(
      (state) => (watcher.reruns++, (watcher.value = selector(state))),
      () => {},
    );
    return watcher;
  }
  return { store, watch, ...store.tables };
}

/** How many entities queries look at while something runs. */
export function examinedBy(run: () => unknown): number {
  const start = meter.examined;
  run();
  return meter.examined - start;
}
