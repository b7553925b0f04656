import * as v from 'valibot';
import { MAX_TEXT, MAX_TITLE, PRIORITIES, STATUSES } from '../src/model.js';
import type { Answer, Issue, Page, Payload, Saved } from '../src/model.js';
import { generate } from './generate.js';

const PAGE_SIZE = 2000;

const text = (max: number) => v.pipe(v.string(), v.maxLength(max));
const made = { token: text(100), createdAt: v.pipe(v.number(), v.minValue(0), v.maxValue(8e15)) };
const IssueFields = v.object({
  ...made,
  title: v.pipe(text(MAX_TITLE), v.nonEmpty()),
  status: v.picklist(STATUSES),
  priority: v.picklist([...PRIORITIES.keys()]),
  assigneeId: v.nullable(v.number()),
  description: v.optional(text(MAX_TEXT)),
});
const CommentFields = v.object({ ...made, issueId: v.number(), text: text(MAX_TEXT) });
const changeOf = <N extends string, S extends v.GenericSchema>(table: N, fields: S) =>
  v.object({
    table: v.literal(table),
    id: v.number(),
    before: v.optional(fields),
    after: v.optional(fields),
  });

/** A change as the outbox sends it: no `before` is an add, and no `after` a removal. */
export const Change = v.variant('table', [
  changeOf('issues', IssueFields),
  changeOf('comments', CommentFields),
]);
export type Change = v.InferOutput<typeof Change>;

/** The server's data, in plain Maps: a server needs to know nothing of Keyfold. */
export function createDatabase(size: number) {
  const { users, issues, comments } = generate(size);
  const lastId = { issues: issues.size, comments: comments.size };
  const removed: number[] = [];
  const userOf = (id: number | null) => users.find((user) => user.id === id) ?? null;
  const commentsOn = (id: number) => [...comments.values()].filter(({ issueId }) => issueId === id);

  function summary({ assigneeId, description, ...fields }: Issue) {
    return { ...fields, assignee: userOf(assigneeId) };
  }

  function detail(issue: Issue) {
    const thread = commentsOn(issue.id).map(({ issueId, authorId, ...fields }) => ({
      ...fields,
      author: userOf(authorId)!,
    }));
    return { ...summary(issue), description: issue.description ?? '', comments: thread };
  }

  function details(ids: number[]): Payload {
    return {
      issues: ids.flatMap((id) => issues.get(id) ?? []).map(detail),
      removed: ids.filter((id) => !issues.has(id)),
    };
  }

  /** Summaries, newest first, of the issues whose id is below the cursor. */
  function page(cursor = Infinity): Page {
    const older = [...issues.values()].filter(({ id }) => id < cursor);
    const shown = older.slice(-PAGE_SIZE).reverse();
    return { issues: shown.map(summary), removed, next: older.length > PAGE_SIZE ? shown.at(-1)!.id : null };
  }

  /** Why the change cannot be made, if it cannot. */
  function objectionTo({ table, id, before, after }: Change) {
    const stored: Map<number, { token: string }> = table === 'issues' ? issues : comments;
    if (!before && !after) return 'A change needs a before or an after.';
    if (before && after && !stored.has(id)) return 'It has been removed.';
    if (!before && [...stored.values()].some(({ token }) => token === after?.token))
      return 'It exists already.';
    if (table === 'issues' && after?.assigneeId != null && !userOf(after.assigneeId)) return 'No such user.';
    if (table === 'comments' && before && after) return 'A comment cannot be edited.';
    if (table === 'comments' && after && !issues.has(after.issueId)) return 'The issue has been removed.';
  }

  /** Makes the change to the entity `id`, and gives the id of the issue that it concerns. */
  function write({ table, before, after }: Change, id: number, authorId: number) {
    if (table === 'comments') {
      const issueId = (comments.get(id) ?? after ?? before)!.issueId;
      if (after) comments.set(id, { ...after, id, authorId });
      else comments.delete(id);
      return issueId;
    }
    if (before && after) {
      // Only the fields that were edited, so that the edits of others to the rest stay.
      const edited = (['title', 'status', 'priority', 'assigneeId', 'description'] as const)
        .filter((field) => after[field] !== before[field])
        .map((field) => [field, after[field]]);
      Object.assign(issues.get(id)!, Object.fromEntries(edited));
    } else if (after) {
      issues.set(id, { ...after, id, revision: 0 });
    } else if (issues.delete(id)) {
      removed.push(id);
      for (const comment of commentsOn(id)) comments.delete(comment.id);
    }
    return id;
  }

  /** Makes all of the changes, or none. */
  function apply(changes: Change[], userId: number): Answer {
    const refused = changes.map(objectionTo).find(Boolean);
    if (refused) return { refused };
    const tokens = new Set(changes.map(({ before, after }) => (after ?? before)?.token));
    if (tokens.size < changes.length) return { refused: 'A mutation changes each entity once.' };

    const ids: Saved['ids'] = [];
    const touched = changes.map((change) => {
      const id = change.before ? change.id : ++lastId[change.table];
      if (!change.before) ids.push({ table: change.table, from: change.id, to: id });
      return write(change, id, userId);
    });
    for (const issue of touched.flatMap((id) => issues.get(id) ?? [])) issue.revision++;
    return { ...details([...new Set(touched)]), ids };
  }

  return { users, userOf, page, details, apply };
}
