// The right answer to each question, from plain arrays, and the writes that are timed under it.
import { createRandom } from '../workloads/random.js';
import { PAGE, type QuestionName } from './engine.js';
import { WORD, type Comment, type Edit, type Issue, type Tracker } from './tracker.js';

/** A question over a tracker, which its edits keep current. */
export interface Question {
  /** Whether the order of the rows is part of the answer. */
  readonly isOrdered: boolean;
  answer(): unknown[][];
  /** Gives what makes the next write. Each such write changes the result of one query. */
  edits(): () => Edit;
}

const isOpen = (issue: Issue): boolean => issue.status === 'open';
const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
const newestFirst = (a: Issue, b: Issue): number => b.updatedAt - a.updatedAt;
const placeOf = ({ id }: { id: string }): number => Number(id.slice(1));

function totals(entries: [key: string, amount: number][]): Map<string, number> {
  const sums = new Map<string, number>();
  for (const [key, amount] of entries) sums.set(key, (sums.get(key) ?? 0) + amount);
  return sums;
}

/** Changes a random one of the candidates each time, in the tracker too. */
function editing<Row extends Issue | Comment>(
  table: Edit['table'],
  rows: Row[],
  candidates: readonly Row[],
  change: (row: Row) => Partial<Row>,
): () => Edit {
  const random = createRandom(1);
  return () => {
    const place = placeOf(candidates[random(candidates.length)]!);
    const before = rows[place]!;
    const changes = change(before);
    return { table, before, changes, after: (rows[place] = { ...before, ...changes }) };
  };
}

const reopen = (issue: Issue): Partial<Issue> => ({ status: isOpen(issue) ? 'closed' : 'open' });
const repoint = (issue: Issue): Partial<Issue> => ({ points: (issue.points % 13) + 1 });

function latest({ issues }: Tracker): Issue[] {
  return issues.filter(isOpen).sort(newestFirst).slice(0, PAGE);
}

/** Edits of the points of open issues that are not among the latest. */
export function editsOutsideWindow(tracker: Tracker): () => Edit {
  const shown = new Set(latest(tracker));
  const others = tracker.issues.filter((issue) => isOpen(issue) && !shown.has(issue));
  return editing('issues', tracker.issues, others, repoint);
}

/** Every question, over this tracker. */
export function questionsOver(tracker: Tracker): Record<QuestionName, Question> {
  const { users, issues, comments } = tracker;
  const assigneeOf = (issue: Issue) => users[placeOf({ id: issue.assigneeId })]!;
  const mentioning = (): Issue[] => issues.filter(({ title }) => title.toLowerCase().includes(WORD));
  const flagged = (): Comment[] => comments.filter((comment) => comment.flagged);
  const perIssue = (some: Comment[]) => totals(some.map(({ issueId }) => [issueId, 1]));
  const byAssignee = (): Issue[] =>
    issues
      .filter((issue) => isOpen(issue) && issue.priority >= 2)
      .sort((a, b) => byText(assigneeOf(a).name, assigneeOf(b).name))
      .slice(0, PAGE);

  return {
    joined: {
      isOrdered: true,
      answer: () => byAssignee().map((issue) => [issue.id, assigneeOf(issue).name]),
      edits: () => editing('issues', issues, byAssignee(), reopen),
    },
    text: {
      isOrdered: false,
      answer: () => mentioning().map(({ id, title }) => [id, title]),
      edits: () =>
        editing('issues', issues, mentioning(), ({ title }) => ({
          title: title.includes('Crash') ? title.replace('Crash', 'Hang') : title.replace('Hang', 'Crash'),
        })),
    },
    some: {
      isOrdered: false,
      answer() {
        const counts = perIssue(comments);
        return [...perIssue(flagged()).keys()].map((id) => [id, counts.get(id)]);
      },
      edits() {
        const flags = perIssue(flagged());
        const deciding = flagged().filter(({ issueId }) => flags.get(issueId) === 1);
        return editing('comments', comments, deciding, (comment) => ({ flagged: !comment.flagged }));
      },
    },
    grouped: {
      isOrdered: false,
      answer: () => [...totals(issues.filter(isOpen).map((issue) => [assigneeOf(issue).team, issue.points]))],
      edits: () => editing('issues', issues, issues.filter(isOpen), repoint),
    },
    latest: {
      isOrdered: true,
      answer: () => latest(tracker).map(({ id, points }) => [id, points]),
      edits: () => editing('issues', issues, latest(tracker), reopen),
    },
    owners: {
      isOrdered: true,
      answer: () =>
        issues
          .filter(isOpen)
          .sort((a, b) => byText(a.assigneeId, b.assigneeId) || newestFirst(a, b))
          .map(({ id, points }) => [id, points]),
      edits: () => editing('issues', issues, issues.filter(isOpen), repoint),
    },
  };
}
