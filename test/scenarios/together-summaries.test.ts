import { createStore, table } from 'keyfold';
import { ingest } from 'keyfold/ingest';
import { persist } from 'keyfold/persist';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { replicas } from '../testing/replicas';

const Issue = z.object({
  id: z.number(),
  title: z.string(),
  body: z.string().optional(),
  votes: z.number().default(0),
});
const tables = { issues: table(Issue) };
const detail = { id: 1, title: 'Crash', body: 'On start', votes: 3 };
const summary = { id: 1, title: 'Fixed' };

describe.each([
  ['ingest', (store) => ingest(store.tables, 'issues', summary)],
  ['upsert', (store) => store.tables.issues.upsert(summary)],
])('a summary given to %s', (_, receive) => {
  test('merges into a saved detail that is still loading', async () => {
    const { name, open, sync } = replicas('tabs');
    const first = await open(tables);
    first.issues.add(detail);
    await sync();
    const store = createStore(tables);
    const saving = persist(store, { name });
    receive(store);
    await saving.flush();
    await saving.dispose();
    await sync();
    for (const { issues } of [first, store.tables])
      expect(issues.toArray()).toEqual([{ ...detail, ...summary }]);
  });

  test('merges into a detail that another tab has just saved', async () => {
    const { open, sync } = replicas('tabs');
    const [first, second] = [await open(tables), await open(tables)];
    first.issues.add(detail);
    receive(second.store);
    await sync();
    for (const { issues } of [first, second]) expect(issues.toArray()).toEqual([{ ...detail, ...summary }]);
  });

  test('takes nothing from a detail that was removed, even while that is being saved', async () => {
    for (let turns = 0; turns < 12; turns++) {
      const { open, sync } = replicas('tabs');
      const tab = await open(tables);
      tab.issues.add(detail);
      await sync();
      tab.issues.remove(1);
      for (let turn = 0; turn < turns; turn++) await new Promise((resolve) => setImmediate(resolve));
      receive(tab.store);
      expect((await open(tables)).issues.toArray()).toEqual([{ ...summary, votes: 0 }]);
    }
  });
});
