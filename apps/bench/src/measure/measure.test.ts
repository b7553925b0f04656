import { describe, expect, test } from 'vitest';
import { load } from '../contenders/keyfold.js';
import { measure } from './measure.js';
import { ROW_NAMES } from './rows.js';

// Any repetition outlasts this sample time, so every sample is one repetition whatever the machine's speed.
const sampleTime = { read: Number.MIN_VALUE, write: Number.MIN_VALUE };
const effort = { samples: 2, sampleTime, rowTime: Infinity, loadTime: 0 };

async function measuredRows(loadContender, rows = ROW_NAMES, shape = 'spread') {
  const measured = [];
  const job = { dataset: { shape, size: 2000 }, rows, watchers: 40, effort };
  await measure(loadContender, job, (event) => event.type === 'samples' && measured.push(event.row));
  return measured;
}

function withFault(fault) {
  return (rows) => {
    const sound = load(rows);
    return { ...sound, ...fault(sound) };
  };
}

test('a sound contender is measured on every row', async () => {
  expect((await measuredRows(load)).sort()).toEqual([...ROW_NAMES].sort());
});

test('writes are measured when one key holds every row', async () => {
  const rows = ['insert', 'remove', 'rejoin'];
  expect(await measuredRows(load, rows, 'one-key')).toEqual(rows);
});

test('a row is left out for a contender that lacks its operation', async () => {
  const lacking = withFault(() => ({ updateByRecipe: undefined }));
  expect(await measuredRows(lacking, ['update-plain', 'recipe-plain'])).toEqual(['update-plain']);
});

describe('a contender cannot gain by', () => {
  test.each([
    ['reading the wrong row', 'read-id', (sound) => ({ byId: () => sound.byId('u0') }), /wrong rows/],
    [
      'giving a short page',
      'page-key',
      (sound) => ({ pageFrom: (score) => sound.pageFrom(score, 49) }),
      /wrong rows/,
    ],
    ['dropping updates', 'update-plain', () => ({ update() {} }), /wrong after a write/],
    ['dropping removals', 'remove', () => ({ remove() {} }), /wrong after a write/],
    [
      'doing part of a batch',
      'batch',
      (sound) => ({ updateMany: (updates) => sound.updateMany(updates.slice(500)) }),
      /wrong score/,
    ],
    [
      'leaving the sorted index stale',
      'update-keys',
      (sound) => ({ pageAt: constant(sound.pageAt(0, 2000)) }),
      /wrong score/,
    ],
    ['leaving groups unindexed', 'insert', () => ({ byGroup: () => [] }), /group has the wrong rows/],
    ['ignoring watchers of ranges', 'watched-keys', () => ({ watchRange() {} }), /range watcher missed/],
    [
      'calling every watcher',
      'watched-plain',
      (sound) => ({ watchId: (_, listener) => sound.store.subscribe(listener) }),
      /idle watcher/,
    ],
  ])('%s', async (_, row, fault, message) => {
    await expect(measuredRows(withFault(fault), [row])).rejects.toThrow(message);
  });
});

function constant(value) {
  return () => value;
}
