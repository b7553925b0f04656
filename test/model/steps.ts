// Everything that an application can do to a store, as data.
import fc from 'fast-check';
import { program, singleWrite, type Program, type Write } from './programs.js';
import { query, type Query } from './queries.js';
import { weighted } from './values.js';

/** `which` picks one of the pending writes or kept snapshots, counting round. */
export type Step =
  | { readonly kind: 'write'; readonly write: Write }
  | { readonly kind: 'transact' | 'optimistic'; readonly program: Program }
  | { readonly kind: 'answer' | 'branch'; readonly which: number; readonly program: Program }
  | { readonly kind: 'confirm' | 'rollback' | 'restore' | 'preview' | 'revisit'; readonly which: number }
  | { readonly kind: 'read' | 'watch'; readonly query: Query }
  | { readonly kind: 'keep' | 'lift' | 'revert' | 'undo' | 'redo' };

const which = fc.nat(7);
const FIELDS: Readonly<Record<Step['kind'], Record<string, fc.Arbitrary<unknown>>>> = {
  write: { write: singleWrite },
  transact: { program },
  optimistic: { program },
  answer: { which, program },
  branch: { which, program },
  confirm: { which },
  rollback: { which },
  restore: { which },
  preview: { which },
  revisit: { which },
  read: { query },
  watch: { query },
  keep: {},
  lift: {},
  revert: {},
  undo: {},
  redo: {},
};

export type Weights = Partial<Record<Step['kind'], number>>;

/** A step of one of the kinds given, each as often as its weight says. */
export function stepOf(weights: Weights): fc.Arbitrary<Step> {
  const choices = Object.entries(weights).map(([kind, weight]): [number, fc.Arbitrary<unknown>] => [
    weight,
    fc.record({ kind: fc.constant(kind), ...FIELDS[kind as Step['kind']] }),
  ]);
  return weighted(...choices) as fc.Arbitrary<Step>;
}

export const EVERY_KIND: Required<Weights> = {
  write: 30,
  transact: 24,
  optimistic: 6,
  answer: 2,
  confirm: 3,
  rollback: 3,
  keep: 3,
  revisit: 1,
  branch: 3,
  restore: 2,
  preview: 1,
  lift: 5,
  revert: 2,
  undo: 6,
  redo: 4,
  read: 8,
  watch: 4,
};
