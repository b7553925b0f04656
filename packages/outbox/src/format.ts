// Version 1 of the stored queue, which docs/formats.md describes. One counter numbers mutations and outcomes
// alike, so a tab catches up by reading both from the last number that it saw.
import type { Change, Key } from 'keyfold';
import type { UnknownEntity, UnknownTables } from 'keyfold/extend';
import type { NewId } from '../../ledger/src/index.js';
import type { Mutation, Settlement } from './types.js';

export const BLUEPRINT = { version: 1, stores: { meta: {}, mutations: {}, outcomes: {} } };

/** For how many revisions an outcome is kept, for tabs that are asleep. */
export const OUTCOME_LIFETIME = 5000;

export type AnyChange = Change<UnknownTables>;

/** Where a write put an entity, which a change does not say. */
export interface Place {
  readonly table: string;
  readonly id: Key;
  /** The id that it follows, or `null` if it is first. */
  readonly behind: Key;
}

export interface Header {
  /** Tells a database from one that was made after it was deleted. */
  readonly instance: string;
  readonly resets: number;
  readonly revision: number;
}

export interface StoredMutation {
  readonly revision: number;
  readonly mutation: Mutation<UnknownTables>;
  readonly places: readonly Place[];
  /** The positions of the changes that were made as adds, if one has been turned into an edit. */
  readonly adds?: readonly number[] | undefined;
}

/** The mutations that a page had yet to store when it left. `resets` is that of the header that it knew. */
export interface Note {
  readonly resets: number | undefined;
  readonly entries: readonly Omit<StoredMutation, 'revision'>[];
}

/** What an answer did to one entity in the tab that sent the mutation. */
export interface Effect {
  readonly table: string;
  readonly id: Key;
  /** `before`, with the mutation taken back in case its echo had come first. */
  readonly base: UnknownEntity | undefined;
  readonly before: UnknownEntity | undefined;
  readonly after: UnknownEntity | undefined;
}

/** How a mutation ended, for the other tabs. */
export interface Outcome {
  readonly key: string;
  readonly result: Settlement;
  readonly reason?: unknown;
  readonly ids?: readonly NewId[];
  /** Left out if the store's own storage has it, which then tells the other tabs. */
  readonly written?: { readonly effects: readonly Effect[]; readonly places: readonly Place[] } | undefined;
}

export type StoredOutcome = Outcome & { readonly revision: number };

export interface Layout {
  meta: { key: 'header'; value: Header };
  mutations: { key: number; value: StoredMutation };
  outcomes: { key: number; value: StoredOutcome };
}
