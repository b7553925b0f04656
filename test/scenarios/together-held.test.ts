import { table } from 'keyfold';
import { ingest } from 'keyfold/ingest';
import { query } from 'keyfold/query';
import { describe, expect, test } from 'vitest';
import { replicas } from '../testing/replicas';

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
