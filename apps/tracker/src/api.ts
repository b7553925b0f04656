// The calls to the server's routes.
import type { Answer, Page, Payload, User } from './model.js';
import { store } from './store.js';

async function call<T>(path: string, init: RequestInit): Promise<T> {
  const { userId, slow, offline, refuse } = store.getState().session.get('current') ?? {};
  if (offline) throw new Error('The Offline switch is on.');
  const headers = { ...init.headers, 'x-user': `${userId}`, 'x-slow': `${slow}`, 'x-refuse': `${refuse}` };
  const response = await fetch(`/api/${path}`, { ...init, headers });
  // A refusal is an answer. Any other failure throws, and so is tried again.
  if (!response.ok && response.status !== 422) throw new Error(`The server answered ${response.status}.`);
  return response.json();
}

export const getUsers = (signal: AbortSignal) => call<User[]>('users', { signal });
export const getIssue = (id: number, signal: AbortSignal) => call<Payload>(`issues/${id}`, { signal });
export const getIssues = (cursor: number | null, signal: AbortSignal) =>
  call<Page>(`issues?cursor=${cursor ?? ''}`, { signal });

export function save({ key, changes }: { key: string; changes: unknown }, signal: AbortSignal) {
  const headers = { 'content-type': 'application/json', 'idempotency-key': key };
  return call<Answer>('mutations', { method: 'POST', headers, body: JSON.stringify(changes), signal });
}

/** Hears the server's pushes until it is closed. `onOpen` is called each time that it connects. */
export function listen(onPush: (payload: Payload) => void, onOpen: () => void) {
  const events = new EventSource('/api/events');
  events.onmessage = ({ data }) => onPush(JSON.parse(data));
  events.onopen = onOpen;
  return events;
}
