// @vitest-environment jsdom
// The fixtures are what version 0.1.0 left in a browser. They must go on opening, so they are never rewritten.
import 'fake-indexeddb/auto';
import { act, renderHook } from '@testing-library/react';
import { openDB } from 'idb';
import { persist } from 'keyfold/persist';
import { beforeEach, expect, test, vi } from 'vitest';
import { savedEdits } from '../fixtures/edits-1.js';
import settings from '../fixtures/settings-1.json';
import { recallServer, rememberServer } from './places/settings.js';
import { createEditStore, EDITS_DATABASE, recordEdits } from './session/edits.js';
import { overlayEdits } from './session/overlay.js';
import { sampleStore } from './world/testing/sample.js';

beforeEach(() => {
  for (const shelf of [localStorage, sessionStorage]) {
    for (const [key, value] of Object.entries(settings)) shelf.setItem(key, value);
  }
});

async function openWorld() {
  const world = sampleStore();
  const original = world.getState();
  const edits = createEditStore();
  const saving = persist(edits, EDITS_DATABASE);
  await saving.ready;
  expect(overlayEdits(world, original, edits).getHeld()).toEqual([]);
  recordEdits(world, original, edits);
  return { world, saving, ...world.getState() };
}

test('saved edits open whole, and can be edited further', async () => {
  const database = await openDB(savedEdits.name, savedEdits.version, {
    upgrade(created) {
      for (const [name, { keyPath, records }] of Object.entries(savedEdits.stores)) {
        const store = created.createObjectStore(name, { keyPath });
        for (const { value, key } of records) store.put(value, key);
      }
    },
  });
  database.close();

  const { world, saving, cities, countries } = await openWorld();
  expect(cities.get(1).population).toBe(400_000);
  expect(cities.has(6)).toBe(false);
  expect(cities.get(4).country).toBe('LX');
  expect(cities.get(4_000_000_001)).toMatchObject({ name: 'Strelsau', country: 'RR' });
  expect(countries.has('LI')).toBe(false);
  expect(countries.get('LX')).toMatchObject({
    name: 'Lichtenstein',
    region: 'Europe',
    languages: ['German'],
  });
  expect(countries.get('CH')).toMatchObject({ borders: ['FR', 'LX'], languages: ['French', 'German'] });
  expect(countries.get('RR')).toMatchObject({ borders: ['FR'], region: '', languages: [], currencies: [] });

  world.actions.editCountry('LX', { languages: [] });
  await saving.flush();
  await saving.dispose();
  const reopened = await openWorld();
  expect(reopened.countries.get('LX')).toMatchObject({ name: 'Lichtenstein', languages: [] });
  expect(reopened.cities.size).toBe(cities.size);
  await reopened.saving.dispose();
});

test.each(['localStorage', 'sessionStorage'])(
  'the server in %s is recalled, and saved in the same form',
  (shelf) => {
    const server = { address: 'wss://sync.example.org', token: 's3cr"t' };
    expect(recallServer(shelf)).toEqual(server);
    rememberServer(shelf, undefined);
    expect(recallServer(shelf)).toBeUndefined();
    rememberServer(shelf, server);
    expect({ ...window[shelf] }).toEqual(settings);
  },
);

test.each(['{', '{"version":2,"server":{"address":"a","token":""}}'])(
  'the server setting %s is passed over, and left as it is',
  (text) => {
    localStorage.setItem('keyfold-places-server', text);
    expect(recallServer('localStorage')).toBeUndefined();
    expect(localStorage.getItem('keyfold-places-server')).toBe(text);
  },
);

test('the saved theme wins over the system’s, and is saved in the same form', async () => {
  vi.stubGlobal('matchMedia', () => Object.assign(new EventTarget(), { matches: false }));
  const { useTheme } = await import('./shell/theme.js');
  const { result } = renderHook(useTheme);
  expect(result.current[0]).toBe('dark');
  localStorage.removeItem('keyfold-explorer-theme-v1');
  expect(renderHook(useTheme).result.current[0]).toBe('light');
  act(() => result.current[1]('dark'));
  expect({ ...localStorage }).toEqual(settings);
});
