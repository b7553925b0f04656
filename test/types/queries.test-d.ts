import {
  createState,
  table,
  type Immutable,
  type Key,
  type Slice,
  type Snapshot,
  type Tables,
} from 'keyfold';
import { inspect } from 'keyfold/extend';
import { explain, groupBy, query, type QuerySpec, type RowOf } from 'keyfold/query';
import { createHooks } from 'keyfold/react';
import { typeOf } from './same.js';
import {
  store,
  type Comment,
  type Issue,
  type Label,
  type Person,
  type Profile,
  type tables,
} from './tracker.js';

type Tracker = typeof tables;
const state = store.getState();
declare const flag: boolean;
declare const text: string;
declare const perhaps: number | undefined;

// Without `with` or `count`, the rows are the entities, from anything that has the tables.
typeOf(query(state, 'issues')).is<Slice<Issue, string>>();
typeOf(query(store.tables, 'issues', { where: { status: 'open' } })).is<Slice<Issue, string>>();
typeOf(store.transact((tx) => query(tx, 'people', { limit: 1 }).ids())).is<readonly number[]>();
type State = Snapshot<Tracker>;
typeOf(query({} as State, 'labels', {})).is<Slice<Label, string>>();
export const useOpen = () =>
  typeOf(
    createHooks(store)
      .useSelector((now) => query(now, 'issues', { with: { author: true } }))
      .at(0)!.author,
  ).is<Immutable<Person> | null>();

const rows = query(state, 'issues', {
  where: { status: 'open', priority: { gte: 2 }, 'assignee.team': 'core', labels: { some: { name: 'bug' } } },
  orderBy: ['assignee.name', '-due', '-_count.comments'],
  with: {
    assignee: { with: { profiles: true, reports: true }, count: { assigned: true } },
    comments: { orderBy: '-at', limit: 3 },
    labels: true,
  },
  count: { comments: { where: { at: { gt: 0 } } } },
  collator: new Intl.Collator(),
  offset: 0,
  limit: 50,
});
const row = rows.at(0)!;
typeOf(row.title).is<string>();
typeOf(row.points).is<number | undefined>();
typeOf(row.labels).is<readonly Immutable<Label>[]>();
typeOf(row.comments).is<readonly Immutable<Comment>[]>();
typeOf(row.assignee!.profiles).is<Immutable<Profile> | null>();
typeOf(row.assignee!.reports).is<readonly Immutable<Person>[]>();
typeOf(row.assignee!._count.assigned).is<number>();
typeOf(row._count).is<{ readonly comments: number }>();
rows.stats('points');
// @ts-expect-error: not asked for
void row.author;

// Paths go through objects and relations, however far.
query(state, 'comments', {
  where: {
    issue: 'a',
    'issue.assignee': null,
    'issue.assignee.manager.manager.manager.address.position.lat': { lt: 0 },
    'issue.author.profiles.bio': { contains: text, ignore: 'case' },
    'issue.author.assigned': { none: { status: 'open' } },
    'issue.labels': { hasAny: ['a'], every: { name: { startsWith: 'a' } } },
    'issue.comments': { has: 1 },
    'issue.due': { gte: new Date(), ne: null },
    'issue.v1\\.2': true,
    'issue._count.comments': { in: [1, 2] },
    AND: [flag && { at: 1 }, null, perhaps === undefined ? undefined : { id: perhaps }],
    OR: [{ NOT: { id: { notIn: [1] } } }, flag ? { at: 1 } : { issueId: 'a' }],
    ...(flag && { id: 1 }),
  },
});
query(state, 'issues', { where: flag ? { title: text } : undefined, limit: perhaps });
query(state, 'issues', { where: { OR: [1, 2].map((authorId) => ({ authorId })), due: new Date() } });
query(state, 'issues', { where: { [text]: 1 }, orderBy: text });
typeOf(query(state, 'issues', JSON.parse(text))).is<Slice<Issue, string>>();
typeOf(query(state, 'issues', { with: { ...(flag && { author: true }) } }).at(0)!.author).is<
  Immutable<Person> | null | undefined
>();

// @ts-expect-error: no such table
query(state, 'isues');
// @ts-expect-error: definitions are not a snapshot
query({} as Tracker, 'issues');
// @ts-expect-error: no such part
query(state, 'issues', { limit: 1, order: 'title' });
// @ts-expect-error: not a spec
query(state, 'issues', 'title');
// @ts-expect-error: a where is no function
query(state, 'issues', { where: () => true });
// @ts-expect-error: no such field
query(state, 'issues', { where: { title: 'a', statuss: 'open' } });
// @ts-expect-error: nor far away
query(state, 'comments', { where: { 'issue.assignee.manager.manager.nam': 'a' } });
// @ts-expect-error: a path does not go through a list
query(state, 'issues', { where: { 'comments.at': 1 } });
// @ts-expect-error: no such status
query(state, 'issues', { where: { status: 'opne' } });
// @ts-expect-error: the key is a number
query(state, 'issues', { where: { assignee: '7' } });
// @ts-expect-error: the operand is a number
query(state, 'issues', { where: { priority: { gte: '2' } } });
// @ts-expect-error: no such condition
query(state, 'issues', { where: { priority: { gte: 2, below: 3 } } });
// @ts-expect-error: not a string
query(state, 'issues', { where: { priority: { contains: '2' } } });
// @ts-expect-error: not a list
query(state, 'issues', { where: { title: { has: 'a' } } });
// @ts-expect-error: not to-many
query(state, 'issues', { where: { assignee: { some: { name: 'a' } } } });
// @ts-expect-error: an undefined value is refused
query(state, 'issues', { where: { points: perhaps } });
// @ts-expect-error: and so is an undefined operand
query(state, 'issues', { where: { points: { gt: perhaps } } });
query(state, 'issues', {
  // @ts-expect-error: the mistake is deep inside
  where: { OR: [{ title: 'a' }, { NOT: { comments: { some: { at: 1, on: 1 } } } }] },
});
// @ts-expect-error: no such path
query(state, 'issues', { orderBy: ['title', '-assignee.nam'] });
// @ts-expect-error: an object has no order
query(state, 'people', { orderBy: 'address' });
// @ts-expect-error: no such relation
query(state, 'issues', { with: { author: true, status: true } });
// @ts-expect-error: issues refer to people twice, so neither inverse has the default name
query(state, 'people', { with: { issues: true } });
// @ts-expect-error: a nested spec is of the related table
query(state, 'issues', { with: { comments: { orderBy: 'title' } } });
// @ts-expect-error: a count takes only a where
query(state, 'issues', { count: { comments: { limit: 1 } } });

// A spec can be named, built in steps, and passed through generic code.
const spec = { where: { status: 'open' }, with: { author: true } } satisfies QuerySpec<Tracker, 'issues'>;
typeOf(query(state, 'issues', spec).at(0)!).is<RowOf<Tracker, 'issues', typeof spec>>();
typeOf({} as RowOf<Tracker, 'issues', typeof spec>['author']).is<Immutable<Person> | null>();
const annotated: QuerySpec<Tracker, 'issues'> = {
  where: { 'assignee.manager.manager.manager.name': 'a', AND: [{ comments: { some: { at: 1 } } }] },
  orderBy: '-assignee.address.city',
};
typeOf(query(state, 'issues', annotated)).is<Slice<Issue, string>>();
typeOf(query(state, 'issues', { ...annotated, limit: 5 })).is<Slice<Issue, string>>();
query(state, 'issues', { where: { AND: [annotated.where, { title: 'a' }] }, orderBy: annotated.orderBy });
// @ts-expect-error: an annotation checks paths
export const wrongPath: QuerySpec<Tracker, 'issues'> = { where: { 'assignee.nam': 'a' } };
// @ts-expect-error: and operands
export const wrongOperand: QuerySpec<Tracker, 'issues'> = { where: { 'assignee.name': { gt: 1 } } };

const issuesBy = <const Spec extends QuerySpec<Tracker, 'issues'>>(given: Spec) =>
  query(state, 'issues', given);
typeOf(issuesBy({ with: { author: true } }).at(0)!.author).is<Immutable<Person> | null>();
export const inStatus = <Status extends Issue['status']>(status: Status) =>
  query(state, 'issues', { where: { status, NOT: { status: { ne: status } } } });
export const anyTable = <Name extends keyof Tracker>(name: Name, given: QuerySpec<Tracker, Name>) =>
  query(state, name, given).size + query(state, name, { limit: 1 }).size;
export const anyStore = <T extends Tables>(now: Snapshot<T>, name: keyof T & string) => query(now, name).size;

// With no entity type, or no known tables, any path will do.
const untyped = table();
const plain = createState({ a: untyped, b: untyped.index('a', { references: 'a' }), c: table() });
query(plain, 'c', { where: { 'x.y': 1 }, orderBy: 'z' });
const plainRow = query(plain, 'b', { where: { 'a.x.y': { gt: 1 }, z: 2 }, with: { a: true } }).at(0)!;
typeOf(plainRow.z).is<unknown>();
typeOf(plainRow.a?.x).is<unknown>();
query(inspect(store).store.getState(), text, { where: { a: { some: { b: 1 } } }, with: { c: { limit: 1 } } });

typeOf(groupBy(state, 'issues', 'status')[0].key).is<'open' | 'closed'>();
typeOf(groupBy(state, 'issues', 'points')[0].key).is<number | null>();
typeOf(groupBy(state, 'issues', ['assignee.team', 'priority'])[0].key).is<
  readonly ['core' | 'web' | null, 1 | 2 | 3]
>();
typeOf(groupBy(state, 'issues', text)[0].key).is<Key>();
typeOf(
  groupBy(state, 'issues', 'status', { count: { labels: true } })[0].rows.at(0)!._count.labels,
).is<number>();
// @ts-expect-error: no such path
groupBy(state, 'issues', ['status', 'team']);
// @ts-expect-error: groups always ascend
groupBy(state, 'issues', '-status');

typeOf(explain(state, 'issues', { orderBy: 'title' }).examined).is<number>();
// @ts-expect-error: no such path
explain(state, 'issues', { orderBy: 'titel' });
