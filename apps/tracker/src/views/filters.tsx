import type { QuerySpec } from 'keyfold/query';
import type { ChangeEvent } from 'react';
import { useSearchParams } from 'wouter';
import { STATUSES } from '../model.js';
import type { Tables } from '../store.js';
import { StatusOptions, UserOptions } from './parts.js';

const ORDERS = [
  { name: 'newest', orderBy: ['-createdAt'] },
  { name: 'oldest', orderBy: ['createdAt'] },
  { name: 'priority', orderBy: ['-priority', '-createdAt'] },
  { name: 'assignee', orderBy: ['assignee.handle', '-createdAt'] },
] as const;

/** The query that the URL asks for. What it does not understand there, it ignores. */
export function useSpec() {
  const [params] = useSearchParams();
  const words = params.get('q')?.match(/\S+/g) ?? [];
  const status = STATUSES.find((status) => status === params.get('status'));
  const assigneeId = params.get('assignee') === 'nobody' ? null : Number(params.get('assignee')) || undefined;
  return {
    where: {
      AND: [
        status && { status },
        assigneeId !== undefined && { assigneeId },
        ...words.map((word) => ({ title: { contains: word, ignore: 'accents' as const } })),
      ],
    },
    orderBy: (ORDERS.find(({ name }) => name === params.get('sort')) ?? ORDERS[0]).orderBy,
    with: { assignee: true },
  } satisfies QuerySpec<Tables, 'issues'>;
}

export function Filters({ count }: { count: number }) {
  const [params, setParams] = useSearchParams();
  const bind = (name: string) => ({
    value: params.get(name) ?? '',
    onChange({ target }: ChangeEvent<HTMLInputElement | HTMLSelectElement>) {
      const next = new URLSearchParams(params);
      if (target.value) next.set(name, target.value);
      else next.delete(name);
      // Back should undo a choice, but not each letter of a search.
      setParams(next, { replace: name === 'q' });
    },
  });
  return (
    <div className="filters">
      <h1>
        {count.toLocaleString('en')} {count === 1 ? 'issue' : 'issues'}
      </h1>
      <input type="search" aria-label="Search" placeholder="Search titles" {...bind('q')} />
      <select aria-label="Filter by status" {...bind('status')}>
        <option value="">Any status</option>
        <StatusOptions />
      </select>
      <select aria-label="Filter by assignee" {...bind('assignee')}>
        <option value="">Anyone</option>
        <option value="nobody">Nobody</option>
        <UserOptions />
      </select>
      <select aria-label="Sort" {...bind('sort')}>
        {ORDERS.map(({ name }) => (
          <option key={name} value={name}>
            By {name}
          </option>
        ))}
      </select>
    </div>
  );
}
