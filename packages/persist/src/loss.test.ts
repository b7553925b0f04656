// Three tabs under failing saves, restarts, departures and resets. Every entity names the add that made it, and
// every edit writes a field of its own, so the end shows what was lost and what came back.
import fc from 'fast-check';
import { createStore, table } from 'keyfold';
import { expect, test, vi } from 'vitest';
import { startPage } from './testing/pages.js';
import { emptyDisk, fillDisk, giveEachTestAFreshDisk, range, settle } from './testing/tabs.js';

giveEachTestAFreshDisk();

const tables = { users: table() };
const ignore = () => {};

class World {
  /** By the `birth` of an entity: what was done to it, and the resets that its tab had heard of. */
  lives = new Map();
  count = 0;
  lastReset = 0;
  makeRoom;
  tabs = range(3, () => this.open());

  open() {
    const store = createStore(tables);
    const tab = { ...startPage({ store }), resetAt: 0 };
    store.subscribe(({ label }) => label === 'reset' && (tab.resetAt = ++this.count));
    return tab;
  }

  lifeIn(tab, id) {
    return this.lives.get(tab.users.get(id)?.birth);
  }
}

const actions = {
  add(world, tab, id) {
    if (tab.users.has(id)) return;
    const birth = ++world.count;
    world.lives.set(birth, { id, birth, tab, edits: [] });
    tab.users.add({ id, birth }, { at: birth % (tab.users.size + 1) });
  },
  edit(world, tab, id) {
    const life = world.lifeIn(tab, id);
    if (!life) return;
    life.edits.push({ tab, at: ++world.count });
    tab.users.update(id, { [`edit ${world.count}`]: true });
  },
  remove(world, tab, id) {
    const life = world.lifeIn(tab, id);
    if (life) (life.removals ??= []).push({ tab, at: ++world.count });
    tab.users.remove(id);
  },
  move: (_, tab, id) => tab.users.has(id) && tab.users.move(id, 0),
  pause: () => new Promise(setImmediate),
  async wait(_, __, id) {
    for (let tick = 0; tick < 3 * id; tick++) await new Promise(setImmediate);
  },
  flush: (_, tab) => tab.saving.flush().catch(ignore),
  fillOrFree(world) {
    world.makeRoom = world.makeRoom ? void world.makeRoom() : fillDisk();
  },
  restart(_, tab) {
    tab.saving.dispose();
    Object.assign(tab, startPage({ store: tab.store }));
  },
  nearlyLeave: (_, tab) => tab.fire('beforeunload'),
  async sleep(world, tab, id) {
    tab.freeze();
    const other = world.tabs[(world.tabs.indexOf(tab) + 1) % 3];
    await actions.flush(world, other);
    actions[id % 2 ? 'edit' : 'remove'](world, other, id);
    await actions.flush(world, other);
    await tab.thaw();
  },
  reset(world, tab) {
    world.lastReset = ++world.count;
    tab.store.reset();
  },
};

function expectNothingLostOrBack({ lives, lastReset }, users) {
  // A write may go with a reset only if its tab was reset after making it.
  const stands = ({ tab, at }) => at > tab.resetAt;
  for (const { id, birth, tab, edits, removals = [] } of lives.values()) {
    const user = users.get(id);
    if (user?.birth === birth) {
      expect(birth).toBeGreaterThan(lastReset);
      expect(removals.filter(stands)).toEqual([]);
      const fields = Object.keys(user).filter((field) => field.startsWith('edit'));
      const fieldsOf = (list) => expect.arrayContaining(list.map(({ at }) => `edit ${at}`));
      expect(fields).toEqual(fieldsOf(edits.filter(stands)));
      expect(edits.map(({ at }) => `edit ${at}`)).toEqual(expect.arrayContaining(fields));
    } else if (removals.length === 0 && stands({ tab, at: birth })) {
      // Of two tabs that add one id, the later save wins.
      const rivals = [...lives.values()].filter((life) => life.id === id && life.tab !== tab);
      expect(rivals.length, `the add ${birth} was lost`).toBeGreaterThan(0);
    }
  }
}

test.each([
  ['without resets', Object.keys(actions).filter((name) => name !== 'reset')],
  ['with resets', Object.keys(actions)],
])('no write is lost and nothing removed returns, %s', { timeout: 600_000 }, async (_, names) => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const action = fc.constantFrom(...names, 'add', 'add', 'add', 'edit', 'edit', 'edit', 'flush', 'wait');
  const steps = fc.array(fc.tuple(fc.nat(2), action, fc.nat(4)), { maxLength: 50, size: 'max' });
  const property = fc.asyncProperty(steps, async (script) => {
    emptyDisk();
    const world = new World();
    try {
      for (const [tab, name, id] of script) await actions[name](world, world.tabs[tab], id);
    } finally {
      world.makeRoom?.();
    }
    // A run that began on the full disk may still fail.
    for (const tab of world.tabs) await actions.flush(world, tab);
    const fresh = startPage({ store: createStore(tables) });
    await settle(...world.tabs, fresh);
    for (const { users } of world.tabs) expect(users.toArray()).toEqual(fresh.users.toArray());
    expectNothingLostOrBack(world, fresh.users);
    await Promise.all([...world.tabs, fresh].map(({ saving }) => saving.dispose()));
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 8),
    numRuns: Number(process.env.RUNS ?? 150),
  });
});
