import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { newOwner, type Owner } from './owner.js';
import { SlotMap } from './slot-map.js';

vi.mock('./node-size.ts', () => ({ NODE_BITS: 2 }));

const empty = () => new SlotMap<number, string>({ digest: (key) => key % 1021, same: Object.is });

function write(
  map: SlotMap<number, string>,
  key: number,
  value: string | undefined,
  owner: Owner = newOwner(),
) {
  const next = map.editableBy(owner);
  const slot = value === undefined ? next.slotOf(key) : next.reserve(key);
  if (slot !== undefined) next.setAt(slot, value);
  return next;
}

test('branches that churn through keys never disturb one another, and a key keeps its slot', () => {
  // Most entries are removed again at once, so that dead keys pile up and are shed.
  const batch = fc.array(fc.tuple(fc.nat(40), fc.string({ maxLength: 1 }), fc.nat(3)), { maxLength: 25 });
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(), batch), { maxLength: 20 }), (batches) => {
      const versions = [{ map: empty(), entries: new Map<number, [string, number]>() }];
      for (const [from, writes] of batches) {
        let { map, entries } = versions[from % versions.length]!;
        entries = new Map(entries);
        const owner = newOwner();
        for (const [key, value, fate] of writes) {
          map = write(map, key, value, owner);
          entries.set(key, [value, entries.get(key)?.[1] ?? map.slotOf(key)!]);
          if (fate > 0 && entries.delete(key)) map = write(map, key, undefined, owner);
        }
        versions.push({ map, entries });
      }
      for (const { map, entries } of versions) {
        const found = map.slots().map((slot) => [map.keyAt(slot), [map.valueAt(slot), slot]] as const);
        expect(new Map(found)).toEqual(entries);
        expect(map.size).toBe(entries.size);
        const keys = Array.from({ length: 41 }, (_, key) => key);
        expect(keys.map((key) => map.get(key))).toEqual(keys.map((key) => entries.get(key)?.[0]));
      }
    }),
    { seed: 1 },
  );
});

test.for([
  ['each write has its own owner', newOwner],
  [
    'one owner makes every write',
    (
      (owner) => () =>
        owner
    )(newOwner()),
  ],
] as const)('slots are reused under churn when %s', ([, ownerOf]) => {
  let map = empty();
  let highestSlot = 0;
  for (let key = 0; key < 5_000; key++) {
    map = write(write(map, key, 'new', ownerOf()), key - 10, undefined, ownerOf());
    highestSlot = Math.max(highestSlot, map.slotOf(key)!);
  }
  expect(map.size).toBe(10);
  expect(highestSlot).toBeLessThan(50);
});

test('writes that are thrown away do not use up slots', () => {
  const base = write(empty(), -1, 'kept');
  const slots = Array.from({ length: 1_000 }, (_, key) => write(base, key, 'dropped').slotOf(key)!);
  expect(Math.max(...slots)).toBeLessThan(20);
  expect(base.slots().map((slot) => base.keyAt(slot))).toEqual([-1]);
});
