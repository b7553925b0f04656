// All that a user can change. What goes through the outbox shows at once, and is sent when it can be.
import { createHistory } from 'keyfold/history';
import { outbox } from './glue.js';
import type { Issue, User } from './model.js';
import { notices } from './notices.js';
import { store } from './store.js';

export const history = createHistory(store, { through: outbox, limit: 100 });

/** The id is random so that two tabs do not choose the same. */
const fresh = () => ({
  id: -Math.ceil(Math.random() * 2 ** 50),
  token: crypto.randomUUID(),
  createdAt: Date.now(),
});

export function createIssue(title: string) {
  const fields = {
    title,
    description: '',
    status: 'todo',
    priority: 1,
    assigneeId: null,
    revision: 0,
  } as const;
  const issue = { ...fresh(), ...fields };
  outbox.transact((tx) => tx.issues.add(issue), { label: `create “${title}”` });
  return issue;
}

export function editIssue({ id, title }: Issue, changes: Partial<Issue>) {
  outbox.transact((tx) => tx.issues.update(id, changes), { label: `edit “${title}”` });
}

export function addComment({ id, title }: Issue, text: string) {
  const comment = { ...fresh(), issueId: id, authorId: store.tables.session.get('current')!.userId, text };
  outbox.transact((tx) => tx.comments.add(comment), { label: `comment on “${title}”` });
}

export function logIn(user: User) {
  store.transact((tx) => {
    tx.users.set(user);
    tx.session.set({ id: 'current', userId: user.id, slow: false, offline: false, refuse: false });
  });
}

/** Empties the store, the queue, the undo steps and the disk, in every tab. */
export function logOut() {
  if (outbox.pending.length > 0 && !confirm('Log out, and lose the changes that are not sent yet?')) return;
  store.reset();
  notices.reset();
}
