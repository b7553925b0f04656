import { ingest } from 'keyfold/ingest';
import { typeOf } from './same.js';
import { store } from './tracker.js';

interface RawPerson {
  login: string;
}
declare const unchecked: unknown;

typeOf(store.transact((tx) => ingest(tx, 'people', { id: 1 }))).is<number>();
typeOf(ingest(store.tables, 'issues', [{ id: 'a' }])).is<string[]>();
typeOf(ingest(store.tables, 'issues', unchecked)).is<string | string[]>();
ingest(store.tables, 'issues', unchecked, {
  tables: {
    people: { map: (raw: RawPerson) => ({ name: raw.login }) },
    issues: { map: ({ node, ...rest }) => ({ ...rest, title: node }), version: 'due' },
  },
  complete: ['comments'],
  onConflict: 'replace',
});

// @ts-expect-error: no such table
ingest(store.tables, 'isues', {});
// @ts-expect-error: a snapshot cannot be written
ingest(store.getState(), 'issues', {});
// @ts-expect-error: no such table
ingest(store.tables, 'issues', {}, { tables: { users: {} } });
// @ts-expect-error: no such field
ingest(store.tables, 'issues', {}, { tables: { issues: { version: 'v' } } });
