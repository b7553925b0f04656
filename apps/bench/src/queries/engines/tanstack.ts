import {
  and,
  BasicIndex,
  BTreeIndex,
  count,
  createCollection,
  createLiveQueryCollection,
  eq,
  gte,
  ilike,
  not,
  sum,
  type Context,
  type GetResult,
  type InitialQueryBuilder,
  type QueryBuilder,
  type SyncConfig,
} from '@tanstack/db';
import { asking, PAGE, type Asking, type Engine } from '../engine.js';
import { WORD, type Tracker } from '../tracker.js';

// Its default compares strings by locale, which is slower and which no other engine is asked to do.
const defaultStringCollation = { stringSort: 'lexical' } as const;

/** A collection that is written through its sync interface, which skips the optimistic layer. */
function collectionOf<Row extends { id: string }>(rows: Row[], equal: (keyof Row)[], sorted: (keyof Row)[]) {
  let sync!: Parameters<SyncConfig<Row, string>['sync']>[0];
  const collection = createCollection<Row, string>({
    getKey: (row) => row.id,
    startSync: true,
    gcTime: Infinity,
    defaultStringCollation,
    // Should a query want an index that is not declared below, the run that is thrown away builds it.
    autoIndex: 'eager',
    defaultIndexType: BTreeIndex,
    sync: { rowUpdateMode: 'full', sync: (given) => void (sync = given) },
  });
  for (const field of [...equal, ...sorted]) {
    const indexType = sorted.includes(field) ? BTreeIndex : BasicIndex;
    collection.createIndex((row) => (row as Row)[field], { indexType });
  }
  sync.begin();
  for (const value of rows) sync.write({ type: 'insert', value });
  sync.commit();
  sync.markReady();

  function update(value: unknown): void {
    sync.begin();
    sync.write({ type: 'update', value: value as Row });
    sync.commit();
  }
  return { collection, update };
}

function watched<Built extends Context>(
  ask: (q: InitialQueryBuilder, unlike: number, owner: string) => QueryBuilder<Built>,
  cells: (row: GetResult<Built>) => unknown[],
  isPage = false,
): Asking {
  return asking((unlike, heard, owner) => {
    const query = (q: InitialQueryBuilder) => ask(q, unlike, owner) as never;
    const live = createLiveQueryCollection({ query, startSync: true, defaultStringCollation });
    const onChange = (): void => {
      if (isPage) void live.toArray;
      else if (live.size > 0) live.values().next();
      heard();
    };
    const subscription = live.subscribeChanges(onChange, { includeInitialState: false });
    return {
      rows: () => live.toArray as GetResult<Built>[],
      stop: () => (subscription.unsubscribe(), live.cleanup()),
    };
  }, cells);
}

/** TanStack DB, with an index on each field that is joined on, compared for equality or sorted by. */
export function load(tracker: Tracker): Engine {
  const tables = {
    users: collectionOf(tracker.users, ['id', 'team'], ['name']),
    issues: collectionOf(tracker.issues, ['status', 'assigneeId'], ['id', 'updatedAt']),
    comments: collectionOf(tracker.comments, ['flagged'], ['issueId']),
  };
  const [user, comment] = [tables.users.collection, tables.comments.collection];

  const issues = (q: InitialQueryBuilder, unlike: number) =>
    q.from({ issue: tables.issues.collection }).where(({ issue }) => not(eq(issue.points, unlike)));
  const open = (q: InitialQueryBuilder, unlike: number) =>
    issues(q, unlike).where(({ issue }) => eq(issue.status, 'open'));
  const assigned = (q: InitialQueryBuilder, unlike: number) =>
    open(q, unlike).innerJoin({ user }, ({ issue, user }) => eq(issue.assigneeId, user.id));

  return {
    write: ({ table, after }) => tables[table].update(after),
    questions: {
      joined: watched(
        (q, unlike) =>
          assigned(q, unlike)
            .where(({ issue }) => gte(issue.priority, 2))
            .orderBy(({ user }) => user.name)
            .orderBy(({ issue }) => issue.id)
            .limit(PAGE),
        (row) => [row.issue.id, row.user.name],
        true,
      ),
      text: watched(
        (q, unlike) => issues(q, unlike).where(({ issue }) => ilike(issue.title, `%${WORD}%`)),
        (row) => [row.id, row.title],
      ),
      // It has no EXISTS. Starting from the few flagged comments lets the joins load the rest by index.
      some: watched(
        (q, unlike) =>
          q
            .from({
              flag: q
                .from({ flagged: comment })
                .where(({ flagged }) => eq(flagged.flagged, true))
                .select(({ flagged }) => ({ issueId: flagged.issueId }))
                .distinct(),
            })
            .leftJoin({ issue: tables.issues.collection }, ({ flag, issue }) => eq(flag.issueId, issue.id))
            .leftJoin({ comment }, ({ flag, comment }) => eq(flag.issueId, comment.issueId))
            .where(({ issue }) => not(eq(issue.points, unlike)))
            .groupBy(({ issue }) => [issue.id, issue.title])
            .select(({ issue, comment }) => ({ id: issue.id, title: issue.title, count: count(comment.id) })),
        (row) => [row.id, row.count],
      ),
      grouped: watched(
        (q, unlike) =>
          assigned(q, unlike)
            .groupBy(({ user }) => user.team)
            .select(({ issue, user }) => ({ team: user.team, points: sum(issue.points) })),
        (row) => [row.team, row.points],
        true,
      ),
      latest: watched(
        (q, unlike) =>
          open(q, unlike)
            .orderBy(({ issue }) => issue.updatedAt, 'desc')
            .limit(PAGE),
        (row) => [row.id, row.points],
        true,
      ),
      owners: watched(
        (q, unlike, owner) =>
          q
            .from({ issue: tables.issues.collection })
            .where(({ issue }) =>
              and(eq(issue.assigneeId, owner), eq(issue.status, 'open'), not(eq(issue.points, unlike))),
            )
            .orderBy(({ issue }) => issue.updatedAt, 'desc'),
        (row) => [row.id, row.points],
      ),
    },
  };
}
