// Entities and keys from a space so small that clashes, ties and shared keys are common.
import fc from 'fast-check';
import type { Loose, Rules } from './schema.js';

const upTo = (count: number) => Array.from({ length: count }, (_, place) => place);

const TEAM_IDS = ['a', 'b', 7, '7', '__proto__', new Date(7), 7n, false];
const USER_IDS = upTo(28);

/** Every id that a table can come to hold. */
export const IDS: Readonly<Record<string, readonly Loose[]>> = {
  teams: TEAM_IDS,
  users: USER_IDS,
  members: USER_IDS.flatMap((user) => TEAM_IDS.slice(user % 4, (user % 4) + 3).map((team) => [team, user])),
  tasks: upTo(10).map((number) => `t${number}`),
};

/**
 * An id that is chosen only when the write runs, so that most writes find their entity and most references
 * their target: the first from `start` on that the table has, or lacks.
 */
export class IdChoice {
  readonly table: string;
  readonly start: number;
  readonly wants: 'present' | 'absent' | 'any';

  constructor(table: string, start: number, wants: IdChoice['wants']) {
    this.table = table;
    this.start = start;
    this.wants = wants;
  }

  // It asks only `has`. Taking a slice would stop the transaction from writing in place, and so hide faults.
  choose(tx: Loose): Loose {
    const ids = IDS[this.table]!;
    const candidates = [...ids.slice(this.start), ...ids.slice(0, this.start)];
    if (this.wants === 'any') return candidates[0];
    return candidates.find((id) => tx[this.table].has(id) === (this.wants === 'present'));
  }
}

/** A fresh copy of a generated value, with its ids chosen. A field `$a,b` is spread over `a` and `b`. */
export function resolve(value: Loose, tx: Loose): Loose {
  if (value instanceof IdChoice) return value.choose(tx) ?? IDS[value.table]![value.start];
  if (value instanceof Date) return new Date(value);
  if (value instanceof Set) return new Set(resolve([...value], tx));
  if (Array.isArray(value)) return value.map((element) => resolve(element, tx));
  if (typeof value !== 'object' || value === null) return value;
  const copy: Loose = {};
  for (const [field, template] of Object.entries(value)) {
    const resolved = resolve(template, tx);
    if (!field.startsWith('$')) copy[field] = resolved;
    else
      for (const [part, name] of field.slice(1).split(',').entries()) copy[name] = resolved?.[part] ?? null;
  }
  return copy;
}

/** One of several arbitraries, each with its weight. */
export function weighted<T>(...choices: [number, fc.Arbitrary<T>][]): fc.Arbitrary<T> {
  return fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

export function idIn(table: string, mostly: IdChoice['wants']): fc.Arbitrary<IdChoice> {
  return fc
    .tuple(fc.nat(IDS[table]!.length - 1), fc.nat(19))
    .map(([start, luck]) => new IdChoice(table, start, luck === 19 ? 'any' : mostly));
}

const oneOf = (...values: Loose[]) => fc.constantFrom<Loose>(...values);
const sometimes = (value: fc.Arbitrary<Loose>) => weighted([1, oneOf(null, undefined)], [1, value]);
const listOf = (element: fc.Arbitrary<Loose>) => fc.array(element, { maxLength: 3 });
const listOrSetOf = (element: fc.Arbitrary<Loose>) =>
  weighted<Loose>([1, oneOf(null)], [3, listOf(element)], [1, listOf(element).map((list) => new Set(list))]);

const code = oneOf('x', 'y', 'a', 1, 2, 7, true, NaN, new Date(1), ['x'], ['x', null]);
const email = oneOf(...upTo(12).flatMap((number) => [`u${number}@x`, `U${number}@X`]));
const room = oneOf('A', 'a', 'B', 1, null);
const desk = oneOf(...upTo(12), null);
const alias = oneOf(...upTo(16), ...upTo(16).map(String), 'u1@x', null);
const tag = oneOf('', 'r', 're', 'red', 'rf', 'r\uffff', 'constructor', 1, null, ['r', 1], ['r', 2]);
const score = oneOf(-1, 0, 0.5, 1, 2, 3, 5, 8, NaN, Infinity, null, undefined, '2', 2n);
const name = oneOf('a', 'A', 'á', 'b', 'B2', 'b10', '', null);
const active = oneOf(true, true, false);
const notes = oneOf(
  {},
  { list: [] },
  { list: [1, 2, 3], at: new Date(1) },
  { list: [1, 3], at: new Date(2) },
  { list: [{ n: 1 }, { n: 2 }], deep: { er: 1 } },
  { list: [0, { n: 1 }, { n: 3 }], deep: { est: undefined } },
  null,
);

const FIELDS: Readonly<Record<string, Record<string, fc.Arbitrary<Loose>>>> = {
  teams: { code: sometimes(code), parent: sometimes(idIn('teams', 'present')), notes },
  users: {
    email: sometimes(email),
    room,
    desk,
    aliases: sometimes(fc.array(alias, { maxLength: 2 })),
    team: weighted([1, oneOf(null)], [4, idIn('teams', 'present')]),
    friends: sometimes(listOrSetOf(idIn('users', 'present'))),
    tags: listOrSetOf(tag),
    score,
    name,
    active,
    notes,
  },
  members: { score, notes },
  tasks: {
    '$team,user': sometimes(idIn('members', 'present')),
    watchers: listOrSetOf(idIn('users', 'present')),
  },
};

export function entityIn(table: string, mostly: IdChoice['wants']): fc.Arbitrary<Loose> {
  if (table !== 'members') return fc.record({ id: idIn(table, mostly), ...FIELDS[table] });
  const byParts = fc.record({ team: idIn('teams', 'present'), user: idIn('users', 'present'), score });
  return mostly === 'absent' ? byParts : fc.record({ '$team,user': idIn(table, mostly), ...FIELDS[table] });
}

/** One to three fields, the id never among them. */
export function changesIn(table: string): fc.Arbitrary<Loose> {
  const fields = Object.entries(FIELDS[table]!).map(([field, value]) => fc.tuple(fc.constant(field), value));
  return fc.array(fc.oneof(...fields), { minLength: 1, maxLength: 3 }).map(Object.fromEntries);
}

const anyId = (table: string) => oneOf(...IDS[table]!, null);

/** The keys to ask each index for, whether or not anything has them. */
export const QUERY_KEYS: Readonly<Record<string, Record<string, fc.Arbitrary<Loose>>>> = {
  teams: { code, parent: anyId('teams') },
  users: {
    email,
    seat: fc.tuple(room, desk),
    alias,
    team: anyId('teams'),
    friend: anyId('users'),
    tag,
    score,
    name,
    path: fc.tuple(room, name, desk, fc.nat(3)).map((parts) => parts.slice(0, parts[3])),
    active: oneOf(true, false, 'true'),
  },
  members: { team: anyId('teams'), user: anyId('users') },
  tasks: { assignee: oneOf(...IDS.members!, [null, null]), watcher: anyId('users') },
};

const onDelete = oneOf('unset', 'cascade', 'restrict', 'unset');

export const rules: fc.Arbitrary<Rules> = fc.record({
  parent: onDelete,
  team: onDelete,
  friends: onDelete,
  member: oneOf('cascade', 'restrict', 'cascade'),
  assignee: onDelete,
  watchers: onDelete,
});

/** An arbitrary for each table, with most weight on the one that has most indexes. */
export function inAnyTable<T>(arbitraryFor: (table: string) => fc.Arbitrary<T>): fc.Arbitrary<T> {
  return weighted(
    [6, arbitraryFor('users')],
    [2, arbitraryFor('teams')],
    [2, arbitraryFor('members')],
    [1, arbitraryFor('tasks')],
  );
}
