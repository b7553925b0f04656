// What the page and the server agree on.

export const STATUSES = ['backlog', 'todo', 'doing', 'done'] as const;
export const PRIORITIES = ['low', 'medium', 'high', 'urgent'] as const;
export const MAX_TITLE = 200;
export const MAX_TEXT = 10_000;

export type User = { id: number; handle: string };

/**
 * The server makes ids, so a new entity has a negative one until it answers. The page makes the `token`,
 * which never changes: it shows that an entity pushed by the server is one that the page is waiting for.
 */
type Made = { id: number; token: string; createdAt: number };

export type Issue = Made & {
  title: string;
  status: (typeof STATUSES)[number];
  /** A position in `PRIORITIES`. */
  priority: number;
  assigneeId: number | null;
  /** Lists leave this out. */
  description?: string;
  /** Grows with each change to the issue or its comments. */
  revision: number;
};

export type Comment = Made & { issueId: number; authorId: number; text: string };

/** Issues as the server sends them, and the ids of those that no longer exist. */
export type Payload = {
  issues: (Omit<Issue, 'assigneeId'> & {
    assignee: User | null;
    comments?: (Omit<Comment, 'issueId' | 'authorId'> & { author: User })[];
  })[];
  removed: number[];
};

export type Page = Payload & { next: number | null };
export type Saved = Payload & { ids: { table: 'issues' | 'comments'; from: number; to: number }[] };
export type Answer = Saved | { refused: string };
