import { createHistory } from 'keyfold/history';
import { expect, test } from 'vitest';
import { became, createServer, giveEachTestABrowser, openTab, startTab, until } from './testing/tabs.js';

giveEachTestABrowser();

const withHistory = (tab) => ({ ...tab, history: createHistory(tab.store, { through: tab.outbox }) });

test('a mutation is a step at once, its undo is sent, and nothing else is a step', async () => {
  const { history, outbox, store, server, retitle, issue, labels } = withHistory(startTab());
  const heard = [];
  history.subscribe(() => heard.push(history.canUndo));
  retitle(1, 'Mine');
  store.tables.issues.update(1, { title: 'Mine', open: false });
  history.undo();
  expect([issue(1), labels(), heard]).toEqual([
    { id: 1, title: 'One', open: false },
    ['Mine', 'undo'],
    [true, false],
  ]);
  (await server.next()).resolve();
  (await server.next()).resolve();
  await outbox.flush();
  expect([history.canUndo, history.canRedo]).toEqual([false, true]);
  history.redo();
  expect((await server.next()).changes[0].after.title).toBe('Mine');
});

test('steps follow an entity through each id that the server gives it', async () => {
  let ids = 6;
  const send = ({ changes: [{ id, before }] }) => (before ? undefined : { ids: became(id, ++ids) });
  const { history, outbox, create, retitle, issues } = withHistory(startTab({ send, rows: {} }));
  create('new', { title: 'Draft' });
  retitle('new', 'Edited');
  const screens = [];
  for (const travel of [history.undo, history.undo, history.redo, history.redo]) {
    await outbox.flush();
    travel();
    screens.push(issues());
  }
  expect(screens).toEqual([
    [{ id: 7, title: 'Draft' }],
    [],
    [{ id: 7, title: 'Draft' }],
    [{ id: 8, title: 'Edited' }],
  ]);
});

test('a refused mutation is no step, in a group or after it was undone', async () => {
  const { history, outbox, server, retitle, issues } = withHistory(startTab());
  const endGroup = history.beginGroup();
  retitle(1, 'Bad');
  retitle(2, 'Good');
  endGroup();
  retitle(2, 'Worse');
  history.undo();
  for (const answer of [{ refused: 'no' }, {}, { refused: 'no' }, {}]) (await server.next()).resolve(answer);
  await outbox.flush();
  expect(history.canRedo).toBe(false);
  history.undo();
  expect([outbox.pending[0].changes.length, issues().map(({ title }) => title)]).toEqual([1, ['One', 'Two']]);
  expect(history.canUndo).toBe(false);
});

test('a refused undo can be tried again', async () => {
  const { history, outbox, server, retitle, issue } = withHistory(startTab());
  retitle(1, 'Mine');
  history.undo();
  for (const answer of [{}, { refused: 'no' }]) (await server.next()).resolve(answer);
  await outbox.flush();
  expect([issue(1).title, history.canUndo, history.canRedo]).toEqual(['Mine', true, false]);
});

test.for([undefined, 'app'])(
  'an add that another tab sent is undone by its own tab alone (persist: %s)',
  async (saved) => {
    const server = createServer();
    const [a, b] = [
      withHistory(await openTab({ server, saved })),
      withHistory(await openTab({ server, saved })),
    ];
    const plain = createHistory(b.store);
    a.retitle(1, 'First');
    const first = await server.next();
    await until(() => expect(b.labels()).toEqual(['First']));
    const { settled } = b.create('new');
    await until(() => expect(a.labels()).toEqual(['First', 'create']));
    first.resolve();
    const second = await server.next();
    await until(() => expect(b.store.getConfirmedState().issues.get(1).title).toBe('First'));
    expect(plain.canUndo).toBe(false);
    second.resolve({ ids: became('new', 7), write: (tx) => tx.issues.set({ id: 7, by: 'ada' }) });
    await settled;
    b.history.undo();
    expect((await server.next()).changes).toMatchObject([{ id: 7, after: undefined }]);
    expect(b.history.canUndo).toBe(false);
  },
);

test('a reset ends the steps, and through must be a writer', () => {
  const { history, store, retitle } = withHistory(startTab());
  retitle(1, 'Mine');
  store.reset();
  expect(history.canUndo).toBe(false);
  expect(() => createHistory(store, { through: store })).toThrow(/needs through/);
});
