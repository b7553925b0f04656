// Every write has a value of its own and every entity says which add made it, so what was lost or came back shows.
import fc from 'fast-check';
import { createStore, table } from 'keyfold';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { bindYjs } from './index.js';
import { bind, notes, replica, send, sync } from './testing/replicas.js';

const older = {
  notes: table(
    z.object({ id: z.number(), f0: z.unknown(), by: z.unknown() }).partial().required({ id: true }),
  ),
};
const initial = { notes: [{ id: 0 }, { id: 1 }] };

/** What the devices did, and which of those deeds each knew of at the time. */
class Story {
  deeds = [];

  tell(device, deed) {
    const told = { ...deed, number: this.deeds.length, knew: new Set(device.knows) };
    this.deeds.push(told);
    device.knows.add(told);
    return told;
  }

  /** The adds under an id that no removal among `deeds` knew of. A seed is lost to any removal. */
  living(deeds, id) {
    const own = [...deeds].filter((deed) => deed.id === id);
    const removals = own.filter(({ kind }) => kind === 'remove');
    const adds = own.filter((deed) => deed.kind === 'add' && !removals.some(({ knew }) => knew.has(deed)));
    return id < 2 && removals.length === 0 ? ['seed', ...adds] : adds;
  }

  /** The values that a field may have: those of edits to a living entity that no later edit knew of. */
  valuesOf(id, field) {
    const living = this.living(this.deeds, id);
    const edits = this.deeds.filter((deed) => deed.id === id && deed.field === field);
    const lasting = edits.filter(({ lives }) => lives.some((life) => living.includes(life)));
    const latest = lasting.filter((edit) => !edits.some(({ knew }) => knew.has(edit)));
    const isSettled = latest.length > 0;
    return isSettled
      ? latest.map(({ number }) => number)
      : [undefined, ...lasting.map(({ number }) => number)];
  }
}

const actions = {
  add(story, device, { id }) {
    if (!device.notes.has(id)) device.notes.add({ id, by: story.tell(device, { kind: 'add', id }).number });
  },
  edit(story, device, { id, other }) {
    if (!device.notes.has(id)) return;
    const field = device.isOlder ? 'f0' : `f${other % 2}`;
    const living = story.living(device.knows, id);
    const lives = living.length > 1 ? living.filter((life) => life !== 'seed') : living;
    device.notes.update(id, { [field]: story.tell(device, { kind: 'edit', id, field, lives }).number });
  },
  remove(story, device, { id }) {
    // Emptying a table between bindings is a sign-out, which is not sent.
    if (!device.notes.has(id) || (!device.binding && device.notes.size === 1)) return;
    story.tell(device, { kind: 'remove', id });
    device.notes.remove(id);
  },
  receive(_, device, { other }, devices) {
    const from = devices[other];
    if (!device.binding || !from.binding) return;
    send(from, device);
    for (const deed of from.knows) device.knows.add(deed);
  },
  pause(_, device) {
    if (device.binding) device.binding = void device.binding.dispose();
    else device.binding = bindYjs(device.store, device.doc);
  },
  restart(_, device, { other }) {
    if (!device.binding) return;
    device.binding.dispose();
    const store = createStore(device.isOlder ? older : notes, { initial });
    const rows = other === 0 ? device.rows : device.notes.toArray();
    if (other < 2) store.transact((tx) => tx.notes.setAll(rows), { origin: 'persist' });
    const next = bind(store, {
      clientId: device.doc.clientID + 3,
      from: device.loadsFirst ? device : undefined,
    });
    send(device, next);
    Object.assign(device, next, { rows: next.notes.toArray() });
  },
  reloadOldRows(_, device) {
    if (!device.binding || device.hasReloaded) return;
    device.hasReloaded = true;
    device.store.transact((tx) => tx.notes.setAll(device.rows), { origin: 'persist' });
  },
};

const step = fc.record({
  who: fc.nat(2),
  other: fc.nat(2),
  id: fc.nat(2),
  action: fc.constantFrom(...Object.keys(actions), 'edit', 'edit', 'receive', 'receive', 'add'),
});

test('no write is lost and nothing removed returns, through restarts, old rows, pauses and reused ids', () => {
  const property = fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
    const story = new Story();
    const devices = [0, 1, 2].map((at) => ({
      ...replica(at === 1 ? older : notes, { clientId: at + 1, initial }),
      isOlder: at === 1,
      loadsFirst: at === 0,
      rows: initial.notes,
      knows: new Set(),
    }));
    for (const { who, action, ...args } of steps) actions[action](story, devices[who], args, devices);
    for (const device of devices) device.binding ??= bindYjs(device.store, device.doc);
    sync(...devices);

    expect(devices[2].plain()).toEqual(devices[0].plain());
    expect(devices[1].notes.ids()).toEqual(devices[0].notes.ids());
    for (const id of [0, 1, 2]) {
      const [living, entity] = [story.living(story.deeds, id), devices[0].notes.get(id)];
      expect(entity !== undefined, `whether ${id} exists`).toBe(living.length > 0);
      if (!entity) continue;
      expect(living.map(({ number }) => number)).toContain(entity.by);
      for (const field of ['f0', 'f1'])
        expect(story.valuesOf(id, field), `${field} of ${id}`).toContain(entity[field]);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 150 });
});
