import { createStore, table, type Immutable, type Slice, type Snapshot } from 'keyfold';
import { groupBy, query } from 'keyfold/query';
import { asking, PAGE, type Asking, type Engine, type Live } from '../engine.js';
import { WORD, type Comment, type Issue, type Tracker, type User } from '../tracker.js';

const tables = {
  users: table<User>().index('name', { sorted: true }).index('team'),
  issues: table<Issue>()
    .index('status')
    .index('updatedAt', { sorted: true })
    .index('assignee', { key: 'assigneeId', references: 'users' }),
  comments: table<Comment>().index('issue', { key: 'issueId', references: 'issues' }).index('flagged'),
};

type State = Snapshot<typeof tables>;

/** A store of the tracker, with the indexes that the other engines have. */
export function storeOf(tracker: Tracker) {
  return createStore(tables, { initial: tracker });
}

/** Keyfold, with each query as the selector of a `watch`. */
export function load(tracker: Tracker): Engine {
  const store = storeOf(tracker);

  function watched<Row>(
    ask: (state: State, ne: number, owner: string) => Slice<Row, string>,
    cells: (row: Immutable<Row>) => unknown[],
    isPage = false,
  ): Asking {
    return asking((ne, heard, owner) => {
      const select = (state: State): Slice<Row, string> => ask(state, ne, owner);
      const stop = store.watch(select, (rows) => {
        if (isPage) rows.toArray();
        else if (rows.size > 0) rows.at(0);
        heard();
      });
      return { rows: () => select(store.getState()).toArray(), stop };
    }, cells);
  }

  function liveSums(ne: number, heard: () => void): Live<[string, number]> {
    const select = (state: State): Record<string, number> =>
      Object.fromEntries(
        groupBy(state, 'issues', 'assignee.team', { where: { status: 'open', points: { ne } } }).map(
          ({ key, rows }) => [key, rows.stats('points').sum],
        ),
      );
    return { stop: store.watch(select, heard), rows: () => Object.entries(select(store.getState())) };
  }

  return {
    write: ({ table, before, changes }) => store.tables[table].update(before.id, changes),
    questions: {
      joined: watched(
        (state, ne) =>
          query(state, 'issues', {
            where: { status: 'open', priority: { gte: 2 }, points: { ne } },
            orderBy: 'assignee.name',
            with: { assignee: true },
            limit: PAGE,
          }),
        (row) => [row.id, row.assignee?.name],
        true,
      ),
      text: watched(
        (state, ne) =>
          query(state, 'issues', { where: { title: { contains: WORD, ignore: 'case' }, points: { ne } } }),
        (row) => [row.id, row.title],
      ),
      some: watched(
        (state, ne) =>
          query(state, 'issues', {
            where: { comments: { some: { flagged: true } }, points: { ne } },
            count: { comments: true },
          }),
        (row) => [row.id, row._count.comments],
      ),
      grouped: asking(liveSums, (row) => row),
      latest: watched(
        (state, ne) =>
          query(state, 'issues', {
            where: { status: 'open', points: { ne } },
            orderBy: '-updatedAt',
            limit: PAGE,
          }),
        (row) => [row.id, row.points],
        true,
      ),
      owners: watched(
        (state, ne, assignee) =>
          query(state, 'issues', {
            where: { assignee, status: 'open', points: { ne } },
            orderBy: '-updatedAt',
          }),
        (row) => [row.id, row.points],
      ),
    },
  };
}
