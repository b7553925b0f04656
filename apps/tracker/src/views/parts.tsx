import { useOutbox } from 'keyfold/outbox/react';
import { query } from 'keyfold/query';
import { editIssue } from '../actions.js';
import { outbox } from '../glue.js';
import { STATUSES, type Issue, type User } from '../model.js';
import { useSelector } from '../store.js';

/** An issue with no id from the server yet goes by its token. */
export const pathOf = ({ id, token }: Issue) => `/issues/${id > 0 ? id : token}`;
export const numberOf = ({ id }: Issue) => (id > 0 ? `#${id}` : 'New');

export function PendingMark({ table, id }: { table: 'issues' | 'comments'; id: number }) {
  const { isPending } = useOutbox(outbox);
  return isPending(table, id) && <span className="pending">Pending</span>;
}

export function Person({ user }: { user: User | null | undefined }) {
  return (
    <span className="person">
      <i style={user ? { background: `oklch(0.72 0.13 ${user.id * 47})` } : undefined} />
      {user?.handle ?? 'Nobody'}
    </span>
  );
}

export function UserOptions() {
  const users = useSelector((state) => query(state, 'users', { orderBy: 'handle' }).toArray());
  return users.map(({ id, handle }) => (
    <option key={id} value={id}>
      {handle}
    </option>
  ));
}

export function StatusOptions() {
  return STATUSES.map((status) => <option key={status}>{status}</option>);
}

export function StatusSelect({ issue }: { issue: Issue }) {
  return (
    <select
      aria-label={`Status of ${numberOf(issue)}`}
      className={`status ${issue.status}`}
      value={issue.status}
      onChange={({ target }) => editIssue(issue, { status: target.value as Issue['status'] })}
    >
      <StatusOptions />
    </select>
  );
}
