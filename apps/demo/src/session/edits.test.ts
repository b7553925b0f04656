import fc from 'fast-check';
import { KeyfoldError } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { afterEach, expect, test, vi } from 'vitest';
import { WORLD } from '../world/queries.js';
import type { World } from '../world/tables.js';
import { city, sampleStore } from '../world/testing/sample.js';
import { createEditStore, recordEdits } from './edits.js';
import type { Edit } from './edits.js';
import { overlayEdits } from './overlay.js';
import { startStream } from './stream.js';

function openTab(saved: Iterable<Edit> = []) {
  const world = sampleStore();
  const original = world.getState();
  const edits = createEditStore();
  edits.tables.edits.setMany(saved);
  const overlay = overlayEdits(world, original, edits);
  recordEdits(world, original, edits);
  return {
    ...world.actions,
    world,
    original,
    edits,
    overlay,
    history: createHistory(edits),
    saved: () => edits.getState().edits.toArray(),
    stream: (onRate = () => {}) => startStream({ world, original, edits }, { getScope: () => WORLD, onRate }),
  };
}

function contentsOf({ countries, cities }: World) {
  return new Set([...countries, ...cities]);
}

afterEach(() => vi.useRealTimers());

test('only what differs from the original data is kept', () => {
  const tab = openTab();
  tab.editCity(1, { population: 1 });
  tab.removeCity(2);
  tab.addCity(city(7, 'Basel', 'CH BS', 5));
  expect(tab.saved().map(({ id }) => id)).toEqual([1, 2, 7]);

  tab.editCity(1, { population: 340_000 });
  tab.removeCity(7);
  expect(tab.saved()).toEqual([{ table: 'cities', id: 2, entity: null }]);
});

test('each action is described in a sentence', () => {
  const tab = openTab();
  const labels: unknown[] = [];
  tab.edits.subscribe(({ label }) => labels.push(label));
  tab.addCity(city(7, 'Basel', 'CH BS', 5));
  tab.editCountry('FR', { cca2: 'FX' });
  tab.removeCountry('CH');
  tab.removeCity(5);
  expect(labels).toEqual([
    'Added Basel.',
    'Changed France.',
    'Deleted Switzerland and its 4 cities.',
    'Deleted Paris.',
  ]);
});

test('the stream moves populations, reports its rate, and leaves nothing behind', () => {
  vi.useFakeTimers();
  const tab = openTab();
  const onRate = vi.fn();
  const stop = tab.stream(onRate);
  let updates = 0;
  tab.world.subscribe(({ changes }) => (updates += changes.length));
  vi.advanceTimersByTime(1000);
  expect(updates).toBeGreaterThan(0);
  expect(onRate.mock.calls).toEqual([[updates]]);
  expect([tab.saved(), tab.history.canUndo]).toEqual([[], false]);

  stop();
  expect(contentsOf(tab.world.getState())).toEqual(contentsOf(tab.original));
});

test('whatever is done under the stream, a reload shows the same world and undo returns to the original', () => {
  vi.useFakeTimers();
  type Step = (tab: ReturnType<typeof openTab>) => unknown;
  const id = fc.integer({ min: 1, max: 8 });
  const code = fc.constantFrom('CH', 'LI', 'FR', 'ZZ');
  const step = fc.oneof<fc.Arbitrary<Step>[]>(
    id.map((id) => (tab) => tab.editCity(id, { name: 'Renamed' })),
    id.map((id) => (tab) => tab.editCity(id, { population: 77 })),
    id.map((id) => (tab) => tab.removeCity(id)),
    fc.tuple(id, code).map(
      ([id, code]) =>
        (tab) =>
          tab.addCity(city(id, 'New', code, 99)),
    ),
    fc.tuple(code, code).map(
      ([from, cca2]) =>
        (tab) =>
          tab.editCountry(from, { cca2 }),
    ),
    code.map((code) => (tab) => tab.removeCountry(code)),
    fc.constantFrom<Step>(
      (tab) => tab.history.undo(),
      (tab) => tab.history.redo(),
      (tab) => tab.edits.tables.edits.clear(),
    ),
  );

  fc.assert(
    fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      const [streamed, quiet] = [openTab(), openTab()];
      const stop = streamed.stream();
      for (const run of steps) {
        vi.advanceTimersByTime(100);
        for (const tab of [streamed, quiet]) {
          try {
            run(tab);
          } catch (error) {
            expect(error).toBeInstanceOf(KeyfoldError);
          }
        }
      }
      stop();

      const expected = contentsOf(quiet.world.getState());
      expect(contentsOf(streamed.world.getState())).toEqual(expected);
      expect(contentsOf(openTab(streamed.saved()).world.getState())).toEqual(expected);
      while (streamed.history.canUndo) streamed.history.undo();
      expect(contentsOf(streamed.world.getState())).toEqual(contentsOf(streamed.original));
    }),
    { seed: 6, numRuns: 80 },
  );
});

test('when two tabs take one code, one edit is held until the code is free, and the rest are shown', () => {
  const [first, second] = [openTab(), openTab()];
  first.editCountry('CH', { cca3: 'XXX' });
  first.editCountry('LI', { cca2: 'FL' });
  second.editCountry('FR', { cca3: 'XXX' });
  first.edits.tables.edits.setMany(second.saved());

  expect(first.overlay.getHeld()).toEqual(second.saved());
  expect(first.world.getState().countries.lookup('XXX')?.name).toBe('Switzerland');
  expect(first.world.getState().cities.get(4)?.country).toBe('FL');

  first.editCountry('CH', { cca3: 'CHE' });
  expect(first.overlay.getHeld()).toEqual([]);
  expect(first.world.getState().countries.lookup('XXX')?.name).toBe('France');
});

test('a city added in one tab survives the deletion of its country in another', () => {
  const [first, second] = [openTab(), openTab()];
  first.removeCountry('FR');
  second.addCity(city(7, 'Lyon', 'FR 84', 500_000));

  const reopened = openTab([...first.saved(), ...second.saved()]);
  expect(reopened.world.getState().cities.by.country.get('FR').ids()).toEqual([7]);
  expect(reopened.overlay.getHeld()).toEqual([{ table: 'countries', id: 'FR', entity: null }]);
});
