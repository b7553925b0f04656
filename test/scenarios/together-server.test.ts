import { table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { createHistory } from 'keyfold/history';
import { ingest } from 'keyfold/ingest';
import { describe, expect, test } from 'vitest';
import {
  air,
  became,
  createServer,
  DATABASE,
  giveEachTestABrowser,
  openTab,
  startTab,
  tables,
  until,
  untilStored,
  wakeTabs,
} from '../../packages/outbox/src/testing/tabs.js';
import { replicas } from '../testing/replicas';

giveEachTestABrowser();

const withHistory = (tab, options) => ({
  ...tab,
  history: createHistory(tab.store, { through: tab.outbox, ...options }),
});
const NO = { refused: 'no' };

async function answer({ server, outbox }, ...answers) {
  for (const each of answers) (await server.next()).resolve(each);
  await outbox.flush();
}

describe('after a refusal', () => {
  test('the undo of a removal is not sent as a second entity', async () => {
    const tab = withHistory(startTab());
    const one = tab.issue(1);
    tab.outbox.transact((tx) => tx.issues.remove(1));
    tab.history.undo();
    await answer(tab, NO, {});
    expect(tab.server.requests[1].changes).toMatchObject([{ id: 1, before: one, after: one }]);
    expect(tab.store.getState().issues.ids()).toEqual([1, 2]);
  });

  test.each([
    [['a'], ['a', 'refused'], ['a', 'refused', 'b'], ['a', 'b']],
    [['a', 'b'], ['b'], ['b', 'c'], ['a', 'b', 'c']],
    [['a'], [], ['a'], ['a']],
    [['a'], ['refused'], ['b'], ['b']],
    [
      [0, 0],
      [1, 1],
      [2, 2],
      [2, 2],
    ],
  ])('a list that went from %j to %j to %j is sent as %j', async (first, refused, later, sent) => {
    const tab = startTab({ rows: { issues: [{ id: 1, list: first }] } });
    for (const list of [refused, later]) tab.outbox.transact((tx) => tx.issues.update(1, { list }));
    await answer(tab, NO, {});
    expect([tab.server.requests[1].changes[0].after.list, tab.issue(1).list]).toEqual([sent, sent]);
  });

  test.each([
    ['an edit', (tx) => tx.issues.update(1, { title: 'Good' })],
    ['a removal', (tx) => tx.issues.remove(1)],
  ])('undoing %s that was made on top of it brings back no refused value', async (_, write) => {
    const tab = withHistory(startTab(), { ignore: ({ label }) => label === 'Worse' });
    tab.retitle(1, 'Bad');
    tab.retitle(1, 'Worse');
    tab.outbox.transact(write);
    await answer(tab, NO, NO, {});
    tab.history.undo();
    expect(tab.issue(1).title).toBe('One');
  });

  test('a value that is written again and accepted is undone to', async () => {
    const tab = withHistory(startTab());
    tab.retitle(1, 'Again');
    await answer(tab, NO);
    tab.retitle(1, 'Again');
    tab.retitle(1, 'Later');
    tab.history.undo();
    expect(tab.issue(1).title).toBe('Again');
  });
});

describe('while an echo is shown in place of an add', () => {
  function echoed() {
    const tab = withHistory(startTab({ rows: {} }));
    tab.create('new', { token: 't', title: 'Draft' });
    tab.store.tables.issues.add({ id: 7, token: 't', title: 'Draft' });
    return tab;
  }

  test('the temporary id goes on meaning the entity', async () => {
    const tab = echoed();
    tab.retitle('new', 'Edited');
    tab.comment(1, 'new');
    expect(tab.issue(tab.outbox.idOf('issues', 'new')).title).toBe('Edited');
    await answer(tab, { ids: became('new', 7) }, {}, {});
    expect(tab.issues()).toEqual([{ id: 7, token: 't', title: 'Edited' }]);
    expect(tab.store.getState().comments.toArray()).toEqual([{ id: 1, issueId: 7 }]);
  });

  test('the add can be undone and redone', () => {
    const { history, issues } = echoed();
    history.undo();
    expect(issues()).toEqual([]);
    history.redo();
    expect(issues()).toMatchObject([{ title: 'Draft' }]);
  });

  test("removing it spares another's entity that was taken for the echo", async () => {
    const tab = echoed();
    tab.outbox.transact((tx) => tx.issues.remove('new'));
    await answer(tab, NO);
    expect([tab.server.requests.length, tab.issues()]).toMatchObject([1, [{ id: 7 }]]);
  });
});

test("a tab that cannot save does not write a mutation over the server's answer", async () => {
  const options = { server: createServer(), saved: 'app' };
  const [a, b] = [await openTab(options), await openTab(options)];
  a.retitle(1, 'mine');
  await until(() => expect([b.labels(), a.server.requests.length]).toEqual([['mine'], 1]));
  b.store.tables.issues.add({ id: 9, unstorable() {} });
  await answer(a, { write: (tx) => tx.issues.update(1, { title: 'MINE' }) });
  await b.outbox.flush();
  await expect(b.saving.flush()).rejects.toThrow(/cannot be saved/);
  await a.saving.flush();
  expect([a.issue(1).title, b.issue(1).title, b.errors.splice(0).length]).toEqual(['MINE', 'MINE', 1]);
});

describe('a mutation that removes what an evicted entity refers to', () => {
  async function withEvicted(onDelete) {
    const comments = table().index('issueId', { references: 'issues', onDelete });
    const tab = withHistory(await openTab({ saved: 'app', definitions: { ...tables, comments } }));
    const load = async (ids) => ids.map((id) => ({ id, issueId: id }));
    const loader = createLoader(tab.store, 'comments', { load, maxSize: 1 });
    for (const id of [1, 2]) await loader.get(id);
    return tab;
  }

  test('lists the cascade, which its undo takes back', async () => {
    const tab = await withEvicted('cascade');
    tab.outbox.transact((tx) => tx.issues.remove(1));
    await answer(tab, {});
    tab.history.undo();
    expect(tab.store.getState().comments.get(1)).toEqual({ id: 1, issueId: 1 });
  });

  test('is restricted like any other write', async () => {
    const { outbox } = await withEvicted('restrict');
    expect(() => outbox.transact((tx) => tx.issues.remove(1))).toThrow(/which is evicted/);
    expect(outbox.pending).toEqual([]);
  });
});

test("a tab that sent an add takes another tab's redo of it for the same entity", async () => {
  const server = createServer();
  const sender = await openTab({ server, rows: {} });
  const other = withHistory(await openTab({ server, rows: {} }));
  sender.create('first');
  const first = await server.next();
  other.create('new');
  await until(() => expect(sender.labels()).toEqual(['create', 'create']));
  first.resolve();
  const second = await server.next();
  air.muted.add(DATABASE);
  other.history.undo();
  other.history.redo();
  await untilStored(['create', 'undo', 'redo']);
  second.resolve({ ids: became('new', 7) });
  (await server.next()).resolve();
  const redo = await server.next();
  wakeTabs();
  await until(() => expect(other.labels()).toEqual(['redo']));
  expect(redo.changes).toEqual(other.outbox.pending[0].changes);
});

describe('when two tabs have yet to hear of each other', () => {
  const remove = ({ outbox }) => outbox.transact((tx) => tx.issues.remove(1));
  async function twoTabs() {
    const server = createServer();
    const tabs = [withHistory(await openTab({ server })), withHistory(await openTab({ server }))];
    air.muted.add(DATABASE);
    return tabs;
  }
  const kindsOf = ({ requests }) =>
    requests.map(({ changes: [{ before, after }] }) => (!before ? 'add' : after ? 'edit' : 'removal'));

  test('an entity that both put back is added once', async () => {
    const [a, b] = await twoTabs();
    [a, b].forEach(remove);
    await until(() => expect(b.labels()).toHaveLength(2));
    for (const { history } of [a, b]) history.undo();
    await untilStored([undefined, undefined, 'undo', 'undo']);
    await answer(a, {}, {}, { ids: became(1, 7) }, {});
    expect(kindsOf(a.server)).toEqual(['removal', 'removal', 'add', 'edit']);
  });

  test.each([
    ['edit', 'removal', [NO, {}, {}]],
    ['add', 'edit', [{}, NO, {}]],
  ])(
    "the undo of a removal is an %s if the %s is refused, with the other's edit between",
    async (kind, _, answers) => {
      const [a, b] = await twoTabs();
      remove(a);
      b.retitle(1, 'Theirs');
      await untilStored([undefined, 'Theirs']);
      a.history.undo();
      await untilStored([undefined, 'Theirs', 'undo']);
      await answer(a, ...answers);
      expect(kindsOf(a.server)).toEqual(['removal', 'edit', kind]);
    },
  );
});

test.each([
  [{ refused: undefined }, 'refused'],
  [{ refused: undefined, ids: [] }, 'confirmed'],
  [{ refused: undefined, write() {} }, 'confirmed'],
])('a mutation that is answered with %o is %s', async (given, result) => {
  expect(await startTab({ send: () => given }).retitle(1, 'Mine').settled).toBe(result);
});

test('a confirmed removal that a pushed referrer restricts is reported', async () => {
  const definitions = { ...tables, comments: table().index('issueId', { references: 'issues' }) };
  const tab = startTab({ definitions });
  tab.outbox.transact((tx) => tx.issues.remove(1));
  tab.store.tables.comments.add({ id: 1, issueId: 1 });
  await answer(tab, {});
  expect(tab.errors.splice(0)).toMatchObject([{ code: 'broken-reference' }]);
});

describe('a cached field that the server changes and changes back', () => {
  const push = (store) => ingest(store.tables, 'issues', { id: 1, open: false });
  function echo(store) {
    const pending = store.optimistic((tx) => tx.issues.update(1, { open: false }));
    store.tables.issues.update(1, { open: false });
    pending.confirm();
  }

  test.each([
    ['a payload', 'tabs', push],
    ['an echo', 'tabs', echo],
    ['an echo', 'devices', echo],
  ])('does not keep the value of %s as an edit, on %s', async (_, kind, close) => {
    const { open } = replicas(kind);
    const load = async () => [{ id: 1, title: 'One', open: true }];
    const { store, issues } = await open(tables);
    await createLoader(store, 'issues', { load }).get(1);
    issues.update(1, { title: 'Mine' });
    close(store);
    const later = createLoader((await open(tables)).store, 'issues', { load });
    expect(await later.refresh(1)).toEqual({ id: 1, title: 'Mine', open: true });
  });
});
