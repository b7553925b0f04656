import { createRandom } from '../workloads/random.js';

/** Someone whom issues are assigned to. */
export type User = { id: string; name: string; team: string };

/** What the questions are about. No two have the same `updatedAt`. */
export type Issue = {
  id: string;
  title: string;
  status: string;
  priority: number;
  points: number;
  assigneeId: string;
  updatedAt: number;
};

/** A remark on an issue. */
export type Comment = { id: string; issueId: string; flagged: boolean };

/** The tables of an issue tracker. Ids ascend, so table order is the order of ids. */
export interface Tracker {
  readonly users: User[];
  readonly issues: Issue[];
  readonly comments: Comment[];
}

/** One write, in each form that an engine may want. */
export interface Edit<Row = Issue | Comment> {
  readonly table: 'issues' | 'comments';
  readonly before: Row;
  readonly after: Row;
  readonly changes: Partial<Row>;
}

/** What the text filter looks for, in any case. About one title in fifty has it. */
export const WORD = 'crash';

const USER_COUNT = 1000;
const WORDS = 'login export search slow blank button upload sync theme email'.split(' ');

/** Half the issues are open. There are as many comments, on random issues, and one in fifty is flagged. */
export function generateTracker(size: number): Tracker {
  const random = createRandom(size);
  const idOf = (letter: string, place: number): string => letter + String(place).padStart(7, '0');
  const word = (): string => WORDS[random(WORDS.length)]!;
  const list = <Row>(length: number, make: (place: number) => Row): Row[] =>
    Array.from({ length }, (_, place) => make(place));
  return {
    users: list(USER_COUNT, (place) => ({
      id: idOf('u', place),
      name: `${word()} ${idOf(word(), place)}`,
      team: `team ${random(10)}`,
    })),
    issues: list(size, (place) => ({
      id: idOf('i', place),
      title: `${word()} ${random(50) === 0 ? 'Crash' : word()} in ${word()} ${place}`,
      status: random(2) ? 'open' : 'closed',
      priority: 1 + random(4),
      points: 1 + random(13),
      assigneeId: idOf('u', random(USER_COUNT)),
      updatedAt: random(1e6) * size + place,
    })),
    comments: list(size, (place) => ({
      id: idOf('c', place),
      issueId: idOf('i', random(size)),
      flagged: random(50) === 0,
    })),
  };
}
