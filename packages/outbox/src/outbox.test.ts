import { createStore, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { createOutbox } from 'keyfold/outbox';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { became, giveEachTestABrowser, startTab, tables, until } from './testing/tabs.js';

giveEachTestABrowser();

const code = (code) => expect.objectContaining({ code });

describe('queuing', () => {
  test('the function runs once, shows at once, and is sent as its changes', async () => {
    const { outbox, store, server, issue } = startTab();
    const run = vi.fn((tx) => tx.issues.update(1, { title: 'New' }).title);
    const { key, result, settled } = outbox.transact(run, { label: 'retitle', meta: { by: 'ada' } });
    expect([result, issue(1).title, store.getConfirmedState().issues.get(1).title]).toEqual([
      'New',
      'New',
      'One',
    ]);
    expect([outbox.status, outbox.isPending('issues', 1), outbox.isPending('issues', 2)]).toEqual([
      'sending',
      true,
      false,
    ]);

    store.tables.issues.update(1, { title: 'Theirs', open: false });
    expect(issue(1)).toEqual({ id: 1, title: 'New', open: false });
    const request = await server.next();
    expect(request).toMatchObject({ key, label: 'retitle', meta: { by: 'ada' } });
    expect(request.changes).toEqual([
      {
        table: 'issues',
        id: 1,
        before: { id: 1, title: 'One', open: true },
        after: { id: 1, title: 'New', open: true },
        moved: false,
      },
    ]);
    request.resolve();
    expect(await settled).toBe('confirmed');
    expect(store.getConfirmedState().issues.get(1)).toEqual({ id: 1, title: 'New', open: false });
    expect([outbox.status, outbox.pending, outbox.isPending('issues', 1)]).toEqual(['idle', [], false]);
    expect(run).toHaveBeenCalledOnce();
  });

  test('an action is a mutation, and so is a write that goes through the store', () => {
    const { outbox, store, labels } = startTab();
    expect(outbox.actions.close(1).result).toMatchObject({ open: false });
    outbox.transact(() => store.tables.issues.remove(2), { label: 'remove' });
    expect(labels()).toEqual(['close', 'remove']);
    expect(store.getConfirmedState().issues.filter(({ open }) => open).size).toBe(2);
  });

  test('one that changes nothing or throws is not queued', async () => {
    const { outbox, retitle, comment } = startTab();
    expect(await retitle(1, 'One').settled).toBe('confirmed');
    expect(() => comment('c', 9)).toThrow(code('broken-reference'));
    expect(outbox.pending).toEqual([]);
  });

  test('mutations go one at a time, in order, even one that a listener makes', async () => {
    const { outbox, store, server, retitle } = startTab();
    const stop = store.subscribe(() => (stop(), retitle(1, 'b')));
    retitle(1, 'a');
    retitle(2, 'c');
    for (const [count, label] of ['a', 'b', 'c'].entries()) {
      const request = await server.next();
      expect([request.label, server.requests.length]).toEqual([label, count + 1]);
      request.resolve();
    }
    await outbox.flush();
    expect(
      store
        .getState()
        .issues.toArray()
        .map(({ title }) => title),
    ).toEqual(['b', 'c']);
  });

  test('moves and insertions are shown and confirmed in place', async () => {
    const { outbox, store } = startTab({ send() {} });
    outbox.transact((tx) => {
      tx.issues.move(2, 0);
      tx.issues.add({ id: 3 }, { at: 1 });
    });
    store.tables.issues.add({ id: 4 });
    expect(store.getState().issues.ids()).toEqual([2, 3, 1, 4]);
    await outbox.flush();
    expect(store.getConfirmedState().issues.ids()).toEqual([2, 3, 1, 4]);
  });

  test('a schema transforms a value once', async () => {
    const schema = z.object({ id: z.number(), title: z.string().transform((title) => `${title}!`) });
    const { outbox, create, issue } = startTab({
      definitions: { issues: table(schema) },
      rows: {},
      send() {},
    });
    create(1, { title: 'Hi' });
    expect(issue(1).title).toBe('Hi!');
    await outbox.flush();
    expect(issue(1).title).toBe('Hi!');
  });

  test('a pending removal cascades to what the server pushes meanwhile', () => {
    const { outbox, store } = startTab();
    outbox.transact((tx) => tx.issues.remove(1));
    store.tables.comments.add({ id: 'c', issueId: 1 });
    expect([store.getState().issues.ids(), store.getState().comments.ids()]).toEqual([[2], []]);
  });

  test('one that cannot be shown is still sent, and shows again when it can', async () => {
    const { outbox, store, server, issue, retitle, comment } = startTab();
    retitle(1, 'Mine');
    comment('c', 1);
    outbox.transact((tx) => tx.issues.update(2, { token: 't' }));
    store.tables.issues.remove(1);
    store.tables.issues.add({ id: 3, token: 't' });
    expect([issue(1), store.getState().comments.size, issue(2).token]).toEqual([undefined, 0, undefined]);
    expect((await server.next()).label).toBe('Mine');

    store.tables.issues.add({ id: 1, title: 'Back' });
    store.tables.issues.remove(3);
    expect([issue(1).title, store.getState().comments.size, issue(2).token]).toEqual(['Mine', 1, 't']);
  });

  test('confirming an edit does not bring back an entity that was removed', async () => {
    const { outbox, store, issues } = startTab({ send() {} });
    outbox.transact((tx) => [1, 2].forEach((id) => tx.issues.update(id, { open: false })));
    store.tables.issues.remove(1);
    await outbox.flush();
    expect(issues()).toEqual([{ id: 2, title: 'Two', open: false }]);
  });

  test('a loader with no room keeps an entity that has a pending edit', async () => {
    const { outbox, store, server, issue, retitle } = startTab({ rows: {} });
    const loader = createLoader(store, 'issues', {
      load: async (ids) => ids.map((id) => ({ id })),
      maxSize: 1,
    });
    await loader.get(1);
    retitle(1, 'Mine');
    for (const id of [2, 3, 4]) await loader.get(id);
    expect(issue(1)).toEqual({ id: 1, title: 'Mine' });
    (await server.next()).resolve();
    await outbox.flush();
    loader.dispose();
  });
});

describe('answers', () => {
  test('write runs in place of the changes, in one commit', async () => {
    const { outbox, store, server, retitle, issue } = startTab();
    retitle(1, 'mine');
    const titles = [];
    store.subscribe(() => titles.push(issue(1).title));
    (await server.next()).resolve({ write: (tx) => tx.issues.update(1, { title: 'MINE' }) });
    await outbox.flush();
    expect(titles).toEqual(['MINE']);
  });

  test('a write that throws is reported, and the changes are confirmed instead', async () => {
    const { server, create, issue, errors } = startTab();
    const { settled } = create('new', { title: 'Mine' });
    (await server.next()).resolve({ ids: became('new', 7), write: (tx) => tx.issues.update(99, {}) });
    expect([await settled, issue(7)]).toEqual(['confirmed', { id: 7, title: 'Mine' }]);
    expect(errors.splice(0)).toEqual([code('not-found')]);
  });

  test.each([
    ['a Response', new Response('', { status: 500 })],
    ['an entity', { id: 1 }],
    ['a string', 'ok'],
    ['a write that is no function', { write: {} }],
    ['ids that are no list', { ids: { table: 'issues', from: 1, to: 2 } }],
    ['an id that is missing', { ids: became(1, undefined) }],
    ['an id that is no key', { ids: became(1, {}) }],
    ['an unknown table', { ids: [{ table: 'toString', from: 1, to: 2 }] }],
  ])('%s is no answer: it is reported once, and the mutation stays', async (_, rubbish) => {
    const { outbox, server, retitle, errors } = startTab();
    const { settled } = retitle(1, 'Mine');
    for (let tries = 0; tries < 2; tries++) {
      (await server.next()).resolve(rubbish);
      outbox.retry();
    }
    const last = await server.next();
    expect([outbox.status, outbox.error.name, errors.splice(0).length]).toEqual([
      'retrying',
      'KeyfoldError',
      1,
    ]);
    last.resolve(null);
    expect(await settled).toBe('confirmed');
  });

  test('a throw is tried again with the same key, ever more slowly, and at once when online', async () => {
    vi.useFakeTimers();
    const page = new EventTarget();
    for (const method of ['addEventListener', 'removeEventListener'])
      vi.stubGlobal(method, page[method].bind(page));
    const offline = new Error('offline');
    const send = vi.fn(() => Promise.reject(offline));
    const { outbox, retitle } = startTab({ send });
    const { key } = retitle(1, 'Mine');
    await vi.advanceTimersByTimeAsync(120_000);
    expect(send.mock.calls.length).toBeGreaterThanOrEqual(9);
    expect(send.mock.calls.length).toBeLessThanOrEqual(14);
    expect(new Set(send.mock.calls.map(([mutation]) => mutation.key))).toEqual(new Set([key]));
    expect([outbox.status, outbox.error]).toEqual(['retrying', offline]);

    send.mockResolvedValue(undefined);
    page.dispatchEvent(new Event('online'));
    await vi.advanceTimersByTimeAsync(1);
    expect([outbox.status, outbox.error]).toEqual(['idle', undefined]);
  });
});

describe('temporary ids', () => {
  test('later mutations are rewritten, references included, and never leave the screen', async () => {
    const { outbox, store, server, create, retitle, comment } = startTab({ rows: {} });
    create('new', { title: 'Draft' });
    retitle('new', 'Edited');
    comment('c', 'new');
    const screens = [];
    store.subscribe(({ state }) => screens.push([state.issues.toArray(), state.comments.toArray()]));
    (await server.next()).resolve({ ids: became('new', 7) });

    const edit = await server.next();
    expect(screens).toEqual([[[{ id: 7, title: 'Edited' }], [{ id: 'c', issueId: 7 }]]]);
    expect(edit.changes).toMatchObject([{ id: 7, before: { id: 7 }, after: { id: 7 } }]);
    expect([outbox.idOf('issues', 'new'), outbox.idOf('issues', 1), outbox.isPending('issues', 7)]).toEqual([
      7,
      1,
      true,
    ]);
    edit.resolve();
    expect((await server.next()).changes[0].after).toEqual({ id: 'c', issueId: 7 });
  });

  test('an id that is made of references follows them', async () => {
    const links = table().id(['issueId', 'tag']).index('issueId', { references: 'issues' });
    const { outbox, store, server, create } = startTab({ definitions: { ...tables, links } });
    create('new');
    outbox.transact((tx) => tx.links.add({ issueId: 'new', tag: 'bug' }));
    (await server.next()).resolve({ ids: became('new', 7) });
    expect((await server.next()).changes[0].id).toEqual([7, 'bug']);
    expect(store.getState().links.ids()).toEqual([[7, 'bug']]);
  });

  test('if the entity was pushed first, one remains, with the fields of the server', async () => {
    const { outbox, store, server, create, issues } = startTab({ rows: {} });
    create('new', { title: 'mine', note: 'local' });
    store.tables.issues.add({ id: 7, title: 'MINE' });
    (await server.next()).resolve({ ids: became('new', 7) });
    await outbox.flush();
    expect(issues()).toEqual([{ id: 7, title: 'MINE', note: 'local' }]);
  });

  test('with a unique key the echo takes over at once, later edits and all', async () => {
    const { outbox, store, server, create, retitle, comment } = startTab({ rows: {} });
    create('new', { token: 't', title: 'Draft' });
    retitle('new', 'Edited');
    comment('c', 'new');
    const screens = [];
    store.subscribe(({ state }) => screens.push([state.issues.toArray(), state.comments.toArray()]));
    store.tables.issues.add({ id: 7, token: 't', title: 'Draft' });
    expect(outbox.isPending('issues', 7)).toBe(true);
    (await server.next()).resolve({ ids: became('new', 7) });
    await server.next();
    expect(screens).toEqual([[[{ id: 7, token: 't', title: 'Edited' }], [{ id: 'c', issueId: 7 }]]]);
  });

  test("another's entity with the same unique key is not taken for the echo", () => {
    const { store, create, retitle, issues } = startTab({ rows: {} });
    create('new', { token: 't', title: 'Draft' });
    retitle('new', 'Edited');
    store.tables.issues.add({ id: 7, token: 't', title: 'Theirs' });
    expect(issues()).toEqual([{ id: 7, token: 't', title: 'Theirs' }]);
  });

  test('a mutation may use a temporary id after it was replaced, until an add reuses it', async () => {
    const { outbox, store, server, create, retitle, comment, issue } = startTab();
    create('new');
    (await server.next()).resolve({ ids: became('new', 7) });
    await outbox.flush();
    retitle('new', 'Late');
    outbox.actions.close('new');
    comment('c', 'new');
    comment('d', 1);
    outbox.transact((tx) => tx.comments.update('d', { issueId: 'new' }));
    expect(issue(7)).toEqual({ id: 7, title: 'Late', open: false });
    expect(
      store
        .getState()
        .comments.toArray()
        .map(({ issueId }) => issueId),
    ).toEqual([7, 7]);

    create('new');
    retitle('new', 'Second');
    expect([issue(7).title, issue('new').title, outbox.idOf('issues', 'new')]).toEqual([
      'Late',
      'Second',
      'new',
    ]);
  });
});

describe('refusing and discarding', () => {
  function queueFamily({ create, retitle, comment, outbox }) {
    return [
      create('new'),
      retitle(1, 'Other'),
      comment('c', 'new'),
      outbox.transact((tx) => tx.comments.update('c', { issueId: 1 }), { label: 'move' }),
    ];
  }

  test('a refusal drops what needs the entity, however indirectly, and nothing else', async () => {
    const tab = startTab();
    const queued = queueFamily(tab);
    (await tab.server.next()).resolve({ refused: '' });
    (await tab.server.next()).resolve();
    expect(await Promise.all(queued.map(({ settled }) => settled))).toEqual([
      'refused',
      'confirmed',
      'refused',
      'refused',
    ]);
    expect(tab.refusals).toEqual([
      ['create', ''],
      ['comment', ''],
      ['move', ''],
    ]);
    expect([tab.issues().map(({ title }) => title), tab.store.getState().comments.size]).toEqual([
      ['Other', 'Two'],
      0,
    ]);
  });

  test('discard aborts the request, ignores its answer and drops the same ones', async () => {
    const tab = startTab();
    const queued = queueFamily(tab);
    const request = await tab.server.next();
    tab.outbox.discard(queued[0].key);
    tab.outbox.discard('unknown');
    expect([request.signal.aborted, tab.labels(), await queued[3].settled]).toEqual([
      true,
      ['Other'],
      'discarded',
    ]);
    request.resolve({ ids: became('new', 7) });
    expect((await tab.server.next()).label).toBe('Other');
    expect([tab.issue(7), tab.refusals]).toEqual([undefined, []]);
  });

  test('later mutations do not carry a refused value', async () => {
    const { outbox, server, retitle, issue } = startTab();
    retitle(1, 'Bad');
    outbox.actions.close(1);
    retitle(1, 'Good');
    (await server.next()).resolve({ refused: 'no' });
    await server.next();
    const titles = outbox.pending.map(({ changes: [{ before, after }] }) => [before.title, after.title]);
    expect(titles).toEqual([
      ['One', 'One'],
      ['One', 'Good'],
    ]);
    expect(issue(1)).toEqual({ id: 1, title: 'Good', open: false });
  });

  test('an edit survives a dropped one that made its entity refer to what was refused', async () => {
    const { outbox, store, create, labels } = startTab();
    store.tables.comments.add({ id: 'c', issueId: 1 });
    const { key } = create('new');
    outbox.transact((tx) => tx.comments.update('c', { issueId: 'new' }));
    outbox.transact((tx) => tx.comments.update('c', { text: 'Hi' }), { label: 'text' });
    outbox.discard(key);
    expect([labels(), outbox.pending[0].changes[0].after]).toEqual([
      ['text'],
      { id: 'c', issueId: 1, text: 'Hi' },
    ]);
  });

  test('an onRefused that throws is reported, and the queue goes on', async () => {
    const mistake = new Error('mistake');
    const { outbox, retitle, errors } = startTab({
      send: () => ({ refused: 'no' }),
      onRefused() {
        throw mistake;
      },
    });
    retitle(1, 'a');
    retitle(2, 'b');
    await outbox.flush();
    expect(errors.splice(0)).toEqual([mistake, mistake]);
  });
});

describe('ending', () => {
  test('a reset aborts, discards and ignores the late answer, and the next user goes on', async () => {
    const { outbox, store, server, retitle, create, issues } = startTab();
    const queued = [retitle(1, 'a'), retitle(2, 'b')];
    const request = await server.next();
    store.reset();
    expect([request.signal.aborted, outbox.pending, outbox.status]).toEqual([true, [], 'idle']);
    expect(await Promise.all(queued.map(({ settled }) => settled))).toEqual(['discarded', 'discarded']);
    create('next');
    const next = await server.next();
    request.resolve({ write: (tx) => tx.issues.set({ id: 1 }) });
    next.resolve();
    await outbox.flush();
    expect(issues()).toEqual([{ id: 'next' }]);
  });

  test('dispose takes the mutations off the screen, and refuses more', async () => {
    const { outbox, server, retitle, issue } = startTab();
    const { settled } = retitle(1, 'a');
    const request = await server.next();
    await outbox.dispose();
    expect([request.signal.aborted, issue(1).title, await settled]).toEqual([true, 'One', 'discarded']);
    expect(() => retitle(1, 'b')).toThrow(code('misuse'));
  });

  test('subscribers hear of each turn', async () => {
    const { outbox, server, retitle } = startTab();
    const statuses = new Set();
    outbox.subscribe(() => statuses.add(outbox.status));
    retitle(1, 'a');
    (await server.next()).reject(new Error('offline'));
    await until(() => expect(outbox.status).toBe('retrying'));
    outbox.retry();
    (await server.next()).resolve();
    await outbox.flush();
    expect([...statuses]).toEqual(['sending', 'retrying', 'idle']);
  });
});

test('mistakes are refused by name', () => {
  const { outbox, store } = startTab();
  const send = () => {};
  for (const mistake of [
    () => createOutbox({}, { send }),
    () => createOutbox(store),
    () => createOutbox(store, {}),
    () => createOutbox(store, { send, name: '' }),
    () => createOutbox(store, { send, onRefuse: send }),
    () => outbox.transact('update'),
    () => outbox.transact(async () => {}),
    () => outbox.transact(send, { label: 7 }),
    () => outbox.transact(() => outbox.transact(send)),
    () => store.transact(() => outbox.discard('key')),
    () => outbox.discard({ key: 'key' }),
    () => outbox.isPending('tickets', 1),
    () => outbox.subscribe(),
    () => outbox.track(),
  ]) {
    expect(mistake, String(mistake)).toThrow(code('misuse'));
  }
  expect(createOutbox(createStore(tables), { send }).actions).toEqual({});
});
