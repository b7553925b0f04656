import fc from 'fast-check';
import { createStore, KeyfoldError, table, toPlain } from 'keyfold';
import { deepEqual } from 'keyfold/extend';
import { expect, test } from 'vitest';
import { createHistory } from './index.js';
import { revertValue } from '../../ledger/src/index.js';

const tables = {
  items: table().unique('sku').index('parent', { references: 'items', onDelete: 'cascade' }),
};
const id = fc.nat(6);
const item = fc.record({
  id,
  sku: fc.option(fc.nat(9), { freq: 2 }),
  parent: fc.option(id, { freq: 2 }),
  list: fc.array(fc.nat(2), { maxLength: 3 }),
});
const write = fc.oneof(
  fc.tuple(fc.constant('set'), item),
  fc.tuple(fc.constant('add'), item, fc.constantFrom({ at: 0 }, { at: 1 }, { onConflict: 'replace' })),
  fc.tuple(fc.constant('remove'), id),
  fc.tuple(fc.constant('move'), id, fc.nat(4)),
  fc.tuple(fc.constant('rekey'), id, id),
  fc.tuple(
    fc.constant('setAll'),
    fc.shuffledSubarray([0, 1, 2, 3, 4, 5]).map((ids) => ids.map((id) => ({ id }))),
  ),
);
const transaction = fc.array(write, { minLength: 1, maxLength: 3 });
const initial = { items: [0, 1, 2, 3].map((id) => ({ id })) };

function attempt(store, writes) {
  try {
    store.transact((tx) => writes.forEach(([name, ...args]) => tx.items[name](...args)));
  } catch (error) {
    if (!(error instanceof KeyfoldError)) throw error;
  }
}

test('undo and redo walk through the states that the store had, order included', () => {
  const action = fc.oneof(fc.array(transaction, { maxLength: 3 }), fc.constantFrom('undo', 'undo', 'redo'));
  fc.assert(
    fc.property(fc.array(action, { maxLength: 40, size: 'max' }), (actions) => {
      const store = createStore(tables, { initial });
      const history = createHistory(store);
      const states = [toPlain(store.getState())];
      let at = 0;
      for (const action of [...actions, ...actions.map(() => 'undo')]) {
        if (typeof action === 'string') {
          history[action]();
          at = action === 'undo' ? Math.max(at - 1, 0) : Math.min(at + 1, states.length - 1);
        } else {
          const before = store.getState();
          const end = history.beginGroup();
          for (const writes of action) attempt(store, writes);
          end();
          if (store.getState() !== before) states.length = at + 1;
          if (!deepEqual(toPlain(store.getState()), states[at])) states[++at] = toPlain(store.getState());
        }
        expect(toPlain(store.getState())).toEqual(states[at]);
        expect([history.canUndo, history.canRedo]).toEqual([at > 0, at < states.length - 1]);
      }
    }),
    { seed: 1, numRuns: 400 },
  );
});

test('among ignored commits, an undo either changes nothing or is taken back exactly by redo', () => {
  const action = fc.oneof(fc.tuple(fc.constantFrom('local', 'yjs'), transaction), fc.constant(['undo']));
  fc.assert(
    fc.property(fc.array(action, { maxLength: 40, size: 'max' }), (actions) => {
      const store = createStore(tables, { initial });
      const history = createHistory(store);
      for (const [origin, writes] of actions) {
        const before = store.getState();
        try {
          if (writes) store.transact(() => attempt(store, writes), { origin });
          else history.undo();
        } catch (error) {
          expect(['not-found', 'duplicate-key', 'broken-reference']).toContain(error.code);
          expect(store.getState()).toBe(before);
        }
        if (writes || store.getState() === before) continue;
        history.redo();
        expect(toPlain(store.getState())).toEqual(toPlain(before));
        history.undo();
      }
    }),
    { seed: 2, numRuns: 400 },
  );
});

test('in one list, only the insertions and removals of the step are taken back', () => {
  // Each element is there from the start or is inserted by one of the two, and may be removed by a later one.
  const fate = fc.constantFrom('111', '100', '110', '011', '010', '001');
  fc.assert(
    fc.property(fc.array(fate, { maxLength: 12 }), (fates) => {
      const version = (index) =>
        [...fates.keys()].filter((id) => fates[id][index] === '1').map((id) => ({ id }));
      const ids = revertValue(version(2), version(0), version(1)).map(({ id }) => id);
      const having = (...kept) => [...fates.keys()].filter((id) => kept.includes(fates[id]));
      expect(ids.filter((id) => fates[id] !== '001')).toEqual(having('111', '100'));
      expect(ids.filter((id) => fates[id] !== '100')).toEqual(having('111', '001'));
    }),
    { seed: 3, numRuns: 2000 },
  );
});
