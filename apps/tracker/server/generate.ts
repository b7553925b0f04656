import { PRIORITIES, STATUSES, type Comment, type Issue, type User } from '../src/model.js';

const AREAS = ['Search', 'Billing', 'Sign-in', 'Export', 'The editor', 'The calendar', 'Upload', 'The inbox'];
const FAULTS = ['is slow', 'loses focus', 'shows stale data', 'times out', 'flickers', 'crashes', 'is blank'];
const PLACES = ['on phones', 'in dark mode', 'after a reload', 'when offline', 'in a second tab', 'at night'];
const REMARKS = ['I can reproduce this.', 'It began with the last release.', 'A fix is ready for review.'];
const START = Date.UTC(2024, 0, 1);
const HOUR = 3_600_000;

/** Makes `size` issues, with their users and comments. They are the same on every run. */
export function generate(size: number) {
  let seed = 1;
  const below = (limit: number) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
  const pick = <T>(list: readonly T[]) => list[below(list.length)]!;

  const users: User[] = [];
  for (let id = 1; id <= 24; id++) users.push({ id, handle: `dev-${String(id).padStart(2, '0')}` });

  const issues = new Map<number, Issue>();
  const comments = new Map<number, Comment>();
  for (let id = 1; id <= size; id++) {
    const title = `${pick(AREAS)} ${pick(FAULTS)} ${pick(PLACES)}`;
    const createdAt = START + (id * HOUR) / 2;
    issues.set(id, {
      id,
      token: `issue-${id}`,
      createdAt,
      title,
      status: pick(STATUSES),
      priority: below(PRIORITIES.length),
      assigneeId: below(8) === 0 ? null : pick(users).id,
      description: `${title}. Seen in ${2 + below(8)} of 10 tries, on build ${1000 + below(9000)}.`,
      revision: 1,
    });
    REMARKS.slice(0, below(REMARKS.length + 1)).forEach((text, position) => {
      const commentId = comments.size + 1;
      comments.set(commentId, {
        id: commentId,
        token: `comment-${commentId}`,
        createdAt: createdAt + (position + 1) * HOUR,
        issueId: id,
        authorId: pick(users).id,
        text,
      });
    });
  }
  return { users, issues, comments };
}
