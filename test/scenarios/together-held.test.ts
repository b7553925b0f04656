import { createStore, table } from 'keyfold';
import { ingest } from 'keyfold/ingest';
import { persist } from 'keyfold/persist';
import { query } from 'keyfold/query';
import { describe, expect, test } from 'vitest';
import { freshName, replicas } from '../testing/replicas';

const tables = {
  users: table().unique('email'),
  notes: table().index('user', { references: 'users', onDelete: 'cascade' }),
};
const users = [1, 2].map((id) => ({ id, email: 'ada', bio: `Life ${id}` }));
const notes = [{ id: 7, user: 2 }];
const fixed = { id: 2, email: 'lin' };

describe.each(['tabs', 'devices'])('held entities, among %s', (kind) => {
  /** A release with no constraints shows all that is kept. The next holds user 2, and so the note. */
  async function start() {
    const { open, sync } = replicas(kind);
    const lax = await open({ users: table(), notes: table() });
    lax.users.addMany(users);
    lax.notes.addMany(notes);
    async function kept() {
      await sync();
      return { users: [...lax.users].sort((a, b) => a.id - b.id), notes: lax.notes.toArray() };
    }
    return { ...(await open(tables)), lax, kept };
  }

  test.each([
    ['upsert', (app) => app.users.upsert(fixed)],
    ['setAll', (app) => app.users.setAll([users[0], fixed])],
    ['a patch', (app) => app.store.applyPatches([{ op: 'add', path: ['users', 2], value: fixed }])],
    ['ingest', (app) => ingest(app.store.tables, 'users', fixed)],
    ['an optimistic write', (app) => app.store.optimistic((tx) => tx.users.add(fixed)).confirm()],
    ['editing the rival', (app) => app.users.update(1, { email: 'eve' })],
    ['removing the rival', (app) => app.users.remove(1)],
    ['removing it', (app) => app.users.remove(2)],
    ['clear', (app) => app.users.clear()],
  ])('settling by %s can be undone, though others have come back since', async (_, settle) => {
    const app = await start();
    settle(app);
    const settled = await app.kept();
    for (let round = 0; round < 2; round++) {
      expect(app.held()).toEqual([]);
      app.history.undo();
      expect(await app.kept()).toEqual({ users, notes });
      expect([app.held(), app.users.ids(), app.notes.ids()]).toEqual([[2, 7], [1], []]);
      app.history.redo();
      expect(await app.kept()).toEqual(settled);
    }
  });

  test('an upsert under a held id takes no field from it, though undone and redone before it is saved', async () => {
    const app = await start();
    app.users.upsert({ ...fixed });
    app.history.undo();
    app.history.redo();
    expect((await app.kept()).users).toEqual([users[0], fixed]);
  });

  /** Makes a write, and gives its commit. */
  function commitOf({ store }, write) {
    const commits = [];
    const stop = store.subscribe((commit) => commits.push(commit));
    write();
    stop();
    return commits[0];
  }

  async function expectHeldAgain(app) {
    expect(await app.kept()).toEqual({ users, notes });
    expect([app.held(), app.users.ids(), app.notes.ids()]).toEqual([[2, 7], [1], []]);
  }

  describe.each([
    [
      'inverse patches',
      (store, commit) => store.applyPatches(structuredClone(commit.inversePatches)),
      (store, commit) => store.applyPatches(commit.patches),
    ],
    [
      'a snapshot',
      (store, commit) => store.restore(commit.previous),
      (store, commit) => store.restore(commit.state),
    ],
  ])('with %s', (_, undo, redo) => {
    test('a write under a held id can be taken back, and made again', async () => {
      const app = await start();
      const commit = commitOf(app, () => app.users.add(fixed));
      for (let round = 0; round < 2; round++) {
        expect(await app.kept()).toEqual({ users: [users[0], fixed], notes });
        undo(app.store, commit);
        await expectHeldAgain(app);
        redo(app.store, commit);
      }
    });

    test('it can be taken back after the edit and the removal that followed it', async () => {
      const app = await start();
      const commits = [
        () => app.users.add(fixed),
        () => app.users.update(2, { bio: 'Edited' }),
        () => app.users.remove(2),
      ].map((write) => commitOf(app, write));
      for (const commit of commits.reverse()) {
        await app.kept();
        undo(app.store, commit);
      }
      await expectHeldAgain(app);
    });

    test('taking it back is itself a step', async () => {
      const app = await start();
      undo(
        app.store,
        commitOf(app, () => app.users.add(fixed)),
      );
      app.history.undo();
      expect([await app.kept(), app.held()]).toEqual([{ users: [users[0], fixed], notes }, []]);
    });

    test('an entity that was deleted for good does not return when a later add is taken back', async () => {
      const app = await start();
      app.users.add(fixed);
      app.users.remove(2);
      undo(
        app.store,
        commitOf(app, () => app.users.add({ id: 2, email: 'eve' })),
      );
      expect([await app.kept(), app.held()]).toEqual([{ users: [users[0]], notes: [] }, []]);
    });
  });

  test('inverse patches give the old entity back even if its rival has gone since', async () => {
    const app = await start();
    const { inversePatches } = commitOf(app, () => app.users.add(fixed));
    app.users.remove(1);
    app.store.applyPatches(inversePatches);
    expect([await app.kept(), app.held()]).toEqual([{ users: [users[1]], notes }, []]);
  });

  test.each([
    ['editing the rival', (app) => app.users.update(1, { email: 'eve' })],
    ['removing the rival', (app) => app.users.remove(1)],
    ['a write elsewhere', (app) => app.lax.users.set(fixed)],
  ])('a snapshot from before %s holds again what that let in', async (_, settle) => {
    const app = await start();
    const before = app.store.getState();
    settle(app);
    await app.kept();
    app.store.restore(before);
    await expectHeldAgain(app);
  });

  test('a patch removes an entity that was once held, if its conflict is over', async () => {
    const app = await start();
    app.users.remove(1);
    app.store.applyPatches([{ op: 'remove', path: ['users', 2] }]);
    expect([await app.kept(), app.held()]).toEqual([{ users: [], notes: [] }, []]);
  });

  test('the patches of a removal delete what was let in, and what refers to it', async () => {
    const app = await start();
    app.users.update(1, { email: 'eve' });
    app.store.applyPatches([
      { op: 'remove', path: ['users', 2] },
      { op: 'remove', path: ['notes', 7] },
    ]);
    expect([(await app.kept()).notes, app.held()]).toEqual([[], []]);
  });

  test('patches can redo the removal of a replacement that had been edited', async () => {
    const app = await start();
    app.users.add(fixed);
    app.users.update(2, { bio: 'Edited' });
    const { patches, inversePatches } = commitOf(app, () => app.users.remove(2));
    app.store.applyPatches(inversePatches);
    app.store.applyPatches(patches);
    expect([await app.kept(), app.held()]).toEqual([{ users: [users[0]], notes: [] }, []]);
  });

  test('an empty snapshot deletes what was let in', async () => {
    const app = await start();
    app.users.update(1, { email: 'eve' });
    app.store.restore(createStore(tables).getState());
    expect([await app.kept(), app.held()]).toEqual([{ users: [], notes: [] }, []]);
  });

  test('signing out by a snapshot leaves the next user nothing that was once held', async () => {
    const app = await start();
    app.users.update(1, { email: 'eve' });
    await app.keeper.dispose();
    app.store.restore(createStore(tables, { initial: { users: [{ id: 0 }] } }).getState());
    const next = persist(app.store, { name: freshName() });
    await next.ready;
    app.users.add(fixed);
    expect([app.notes.ids(), next.conflicts]).toEqual([[], []]);
    await next.dispose();
  });

  test('undo still refuses to take a key that was simply taken', async () => {
    const app = await start();
    app.users.removeMany([1, 2]);
    await app.kept();
    app.lax.users.add({ id: 3, email: 'ada' });
    await app.kept();
    expect(app.history.undo).toThrow('must be unique');
  });

  test('a live query sees them come back', async () => {
    const app = await start();
    const seen = [];
    app.store.watch(
      (state) => query(state, 'notes', { with: { user: true } }).toArray(),
      (rows) => seen.push(rows),
    );
    app.lax.users.set(fixed);
    await app.kept();
    expect(seen).toEqual([[{ id: 7, user: fixed }]]);
  });
});
