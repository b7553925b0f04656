import { QueryClient } from '@tanstack/react-query';
import { ingest } from 'keyfold/ingest';
import { createOutbox } from 'keyfold/outbox';
import { listen, save } from './api.js';
import type { Payload } from './model.js';
import { notifyOfRefusal } from './notices.js';
import { connectedUser, store, type Tx } from './store.js';

export const queryClient = new QueryClient({
  defaultOptions: { queries: { staleTime: Infinity, retry: true } },
});

function write(tx: Tx, { issues, removed }: Payload) {
  tx.issues.removeMany(removed);
  ingest(tx, 'issues', issues, { tables: { issues: { version: 'revision' } }, complete: ['comments'] });
}
export const receive = (payload: Payload) => store.transact((tx) => write(tx, payload), { label: 'receive' });

export const outbox = createOutbox(store, {
  name: 'tracker-outbox',
  onRefused: notifyOfRefusal,
  async send(mutation, { signal }) {
    const answer = await save(mutation, signal);
    return 'refused' in answer ? answer : { ids: answer.ids, write: (tx) => write(tx, answer) };
  },
});

// Pushes may have been missed before each connection, so it fetches afresh. Logout ends every request.
let events: EventSource | undefined;
store.watch(connectedUser, (userId) => {
  events?.close();
  void queryClient.cancelQueries();
  if (userId) events = listen(receive, () => Promise.all([queryClient.resetQueries(), outbox.retry()]));
});
