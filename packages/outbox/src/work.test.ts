import { table } from 'keyfold';
import { expect, test, vi } from 'vitest';
import { WritableView } from '../../core/src/transactions/writable-view.js';
import { became, giveEachTestABrowser, openTab, startTab } from './testing/tabs.js';

giveEachTestABrowser();

const range = (length) => Array.from({ length }, (_, id) => id);

/** How often keys are worked out, which every write, replay and rewrite of an entity does. */
let keyings = 0;
const definitions = {
  issues: table().unique('token', { key: (issue) => (keyings++, issue.token) }),
  comments: table().index('issueId', { references: 'issues' }),
};

const workloads = {
  'edits that are confirmed': [(tab, id) => tab.retitle(id, 'Mine'), () => {}],
  'edits that the server rewrites': [
    (tab, id) => tab.retitle(id, 'Mine'),
    ({ changes: [{ id }] }) => ({ write: (tx) => tx.issues.update(id, { title: 'MINE' }) }),
  ],
  'edits of one entity': [(tab, id) => tab.retitle(0, `Title ${id}`), () => {}],
  'edits that are refused': [(tab, id) => tab.retitle(id, 'Mine'), () => ({ refused: 'no' })],
  'adds that get new ids, each with a comment': [
    (tab, id) => (id % 2 ? tab.comment(id, `new ${id - 1}`) : tab.create(`new ${id}`, { token: id })),
    ({ changes: [{ table, id }] }) => ({ ids: table === 'issues' ? became(id, `saved ${id}`) : [] }),
  ],
};

test.for(Object.keys(workloads))('draining %s is linear', async (name) => {
  const [queue, send] = workloads[name];
  const sets = vi.spyOn(WritableView.prototype, 'set');
  async function workFor(count) {
    const tab = startTab({ definitions, rows: { issues: range(count).map((id) => ({ id })) }, send });
    for (const id of range(count)) queue(tab, id);
    sets.mockClear();
    keyings = 0;
    await tab.outbox.flush();
    return sets.mock.calls.length + keyings;
  }
  expect(await workFor(1000)).toBeLessThanOrEqual(10.5 * (await workFor(100)));
});

test('draining a stored queue writes and reads each record a fixed number of times', async () => {
  const { outbox, retitle } = await openTab({
    rows: { issues: range(1000).map((id) => ({ id })) },
    send() {},
  });
  const puts = vi.spyOn(IDBObjectStore.prototype, 'put');
  const reads = vi.spyOn(IDBObjectStore.prototype, 'getAll');
  for (const id of range(1000)) retitle(id, 'Mine');
  await outbox.flush();
  expect(puts.mock.calls.length).toBeLessThan(3100);
  // Two transactions at most for each mutation, of three reads each.
  expect(reads.mock.calls.length).toBeLessThan(6100);
  expect(reads.mock.results.flatMap(({ value }) => value.result)).toEqual([]);
});

test('a push under 1,000 mutations replays only those that it concerns', () => {
  const { store, retitle, create, issue } = startTab({ rows: { issues: range(600).map((id) => ({ id })) } });
  for (const id of range(500)) {
    retitle(id, 'Mine');
    create(`new ${id}`, { token: id });
  }
  store.tables.issues.remove(3); // One that cannot be shown costs no more.
  const sets = vi.spyOn(WritableView.prototype, 'set');
  store.tables.issues.update(599, { title: 'Theirs' });
  store.tables.issues.add({ id: 600, token: 'other' });
  expect(sets).not.toHaveBeenCalled();
  store.tables.issues.update(7, { open: false });
  expect([sets.mock.calls.length, issue(7)]).toEqual([1, { id: 7, title: 'Mine', open: false }]);
});
