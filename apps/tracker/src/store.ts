import { createStore, table, type Snapshot, type Transaction } from 'keyfold';
import { persist } from 'keyfold/persist';
import { createHooks } from 'keyfold/react';
import type { Comment, Issue, User } from './model.js';

/** Who is signed in, and the switches. It is in the store so that every tab has it and a reload keeps it. */
export type Session = { id: 'current'; userId: number; slow: boolean; offline: boolean; refuse: boolean };

const tables = {
  session: table<Session>(),
  users: table<User>(),
  issues: table<Issue>()
    .unique('token')
    .index('status')
    .index('assignee', { key: 'assigneeId', references: 'users' }),
  comments: table<Comment>()
    .unique('token')
    .index('issue', { key: 'issueId', references: 'issues', onDelete: 'cascade' })
    .index('author', { key: 'authorId', references: 'users' }),
};

export type Tables = typeof tables;
export type Tx = Transaction<Tables>;

export const store = createStore(tables);
export const saving = persist(store, { name: 'tracker' });
export const { useEntity, useSelector } = createHooks(store);

/** The id of whoever is signed in, unless the Offline switch is on. */
export function connectedUser(state: Snapshot<Tables>) {
  const session = state.session.get('current');
  return session?.offline ? undefined : session?.userId;
}
