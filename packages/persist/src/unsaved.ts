// A change that the database has yet to get, and what becomes of it when it meets a later change, a newer row or
// its own save. Nothing here has state.
import type { Key } from 'keyfold';
import { deepEqual } from 'keyfold/extend';
import {
  merge,
  refetched,
  upsertBaseOf,
  withUnknown,
  type Copy,
  type KeptChange,
  type Kind,
} from '../../ledger/src/index.js';
import type { Saved } from './format.js';

/** The net change to one entity. */
export interface Unsaved {
  readonly table: string;
  readonly id: Key;
  /** `entity` without the user's edits, so that they can be made again on a newer row. `undefined` for an add. */
  readonly base: unknown;
  /** `undefined` for a removal. */
  readonly entity: unknown;
  readonly copy?: Copy | undefined;
  /** Whether this tab chose its place in table order. */
  readonly placed: boolean;
  /** The life of the row that it was made to. `undefined` if the database had not been read, and any will do. */
  readonly target: number | undefined;
  /** The life of the row that it writes. */
  readonly life: number;
  /** Whether this tab knew of no row, so that finding none is no sign of a removal. */
  readonly isNew?: boolean | undefined;
  /** Set if `copy`, or the removal, is the server's news. `over` is what this tab had before it asked. */
  readonly fetch?: { readonly over: unknown } | undefined;
}

/** What a change of the store is to the database. `target` is the life that this tab knows under its id. */
export function toUnsaved(change: KeptChange, kind: Kind, target: number | undefined): Unsaved {
  const { table, id, before, after, copy, moved } = change;
  const placed = after !== undefined && (before === undefined || moved);
  const unsaved = { table, id, base: before, entity: after, copy, placed, target, life: target ?? 0 };
  if (kind === 'fetch') {
    const base = after ?? before;
    return { ...unsaved, base, isNew: before === undefined, fetch: { over: before } };
  }
  // An add that came from elsewhere may come to other tabs too, and they must agree that it is one life.
  const isBirth = before === undefined && (kind === 'edit' || kind === 'amend');
  if (!isBirth) return unsaved;
  const life = 1 + Math.floor(Math.random() * (2 ** 30 - 1));
  // A summary must not erase a detail that is on disk, but that this tab has yet to read.
  const base = upsertBaseOf(after);
  return base ? { ...unsaved, life, base, isNew: true } : { ...unsaved, life };
}

/** Whether a change only repeats what the store started with, and so gives way to anything. */
export function isSeed({ base, entity, placed, isNew, fetch }: Unsaved): boolean {
  return base === entity && entity !== undefined && !placed && !isNew && !fetch;
}

/** One change that does what two do. */
export function combine(earlier: Unsaved, later: Unsaved): Unsaved {
  const { target, life, isNew } = earlier;
  const placed = earlier.placed || later.placed;
  if (later.entity === undefined) return { ...later, base: earlier.base, target, isNew: false };
  if (later.base === undefined || earlier.entity === undefined) {
    return { ...later, base: undefined, placed, target };
  }
  const both = { ...later, placed, target, life, isNew, fetch: earlier.fetch ?? later.fetch };
  if (later.fetch && later.base === later.entity) {
    // What the server changed is no edit, so the base gets it too.
    return { ...both, base: earlier.base && merge(earlier.entity, later.entity, earlier.base) };
  }
  if (later.base === earlier.entity) return { ...both, base: earlier.base };
  // The earlier change may have taken in another tab's row, which the store had not seen, or which lacks a default.
  const entity = merge(later.base, later.entity, earlier.entity);
  const base = earlier.base && merge(earlier.entity, earlier.base, merge(later.entity, later.base, entity));
  return { ...both, base, entity };
}

/**
 * Makes a change again on the row that the database now has, or gives `undefined` if it no longer applies. An add
 * stands as it is. An edit or a removal belongs to the life that it was made to.
 */
export function rebase(change: Unsaved, saved: Saved | undefined): Unsaved | undefined {
  const { base, entity, copy, target, isNew, fetch } = change;
  if (base === undefined && entity !== undefined) return change;
  if (!saved) return isNew ? change : undefined;
  if (!isNew && target !== undefined && target !== saved.life) return undefined;
  if (entity === undefined) return fetch && isEditedSince(base, saved) ? undefined : change;

  // Without an earlier answer to compare it with, all of the row may be a user's work.
  const served = saved.copy?.value ?? fetch?.over;
  const isFresher = fetch && copy && served !== undefined && copy.at >= (saved.copy?.at ?? copy.at);
  const theirs = isFresher ? refetched(served, copy.value, saved.value) : saved.value;
  const merged = merge(base, entity, theirs);
  return {
    ...change,
    // The row will not do as the base: it may lack a schema's default, which would then look like an edit.
    base: merge(entity, base, merged),
    entity: merged,
    copy: isFresher ? copy : amended(change, saved.copy),
    fetch: isFresher ? fetch : undefined,
    placed: change.placed && !isNew,
    target: saved.life,
    life: saved.life,
    isNew: false,
  };
}

/** A row's copy, with the part of a change that was the server's word, as a payload's or a confirmation's is. */
function amended({ base, entity, copy }: Unsaved, theirs: Copy | undefined): Copy | undefined {
  if (!copy || !theirs) return theirs;
  const withEditsOnly = merge(copy.value, entity, base);
  const value = merge(withEditsOnly, entity, theirs.value) as Copy['value'];
  return { ...theirs, value, ...(copy.isStale && copy.at >= theirs.at && { isStale: true }) };
}

/** What is left of `latest` once `sent`, an earlier state of the same change, is on disk. */
export function remainder(latest: Unsaved, sent: Unsaved): Unsaved {
  const left = { ...latest, target: sent.life, isNew: false };
  const isAnotherLife = latest.base === undefined && latest.entity !== undefined && latest.life !== sent.life;
  if (sent.entity === undefined || isAnotherLife) return { ...left, base: undefined };
  // A default that has since been edited was not sent, and is still no edit.
  const base =
    sent.base && latest.base
      ? withUnknown(sent.entity, merge(sent.base, sent.entity, latest.base))
      : sent.entity;
  if (!latest.fetch || !latest.copy) return { ...left, base };
  return { ...left, base: refetched(sent.copy?.value, latest.copy.value, base) };
}

/** Whether a row has a user's work that is not in `base`. */
function isEditedSince(base: unknown, { value, copy }: Saved): boolean {
  return copy?.value !== value && !deepEqual(base, value);
}
