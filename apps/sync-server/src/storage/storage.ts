import { createHash } from 'node:crypto';
import * as Y from 'yjs';
import { messageOf, Refusal } from '../errors.js';

/** A Yjs document and where it is kept. Storage never looks at what it holds. */
export interface Entry {
  readonly id: string;
  /** Unknown for an imported document, since a data folder keeps only ids. */
  readonly name?: string;
  readonly document: Y.Doc;
}

/** A place that keeps documents. Calls for one entry never overlap. */
export interface Storage {
  /** Applies what is stored. It throws a `Refusal` if that is unreadable, and anything else if trying again may help. */
  load(entry: Entry): Promise<void>;
  /** Resolves once all that the document held at the call is stored for good. */
  save(entry: Entry): Promise<void>;
  /** Present if other processes write there too. */
  readonly shared?: {
    /** The entries that someone else has changed since they were last loaded, saved or refreshed. */
    outdated<T extends Entry>(entries: readonly T[]): Promise<T[]>;
    /** Brings an unchanged document and its stored copy into step, whichever is behind. */
    refresh(entry: Entry): Promise<void>;
  };
}

/** The origin of updates that came out of storage, which need no saving. */
export const STORED = Symbol('stored');

/** Clients choose the names of documents, so a name is hashed and never becomes part of a path or a key. */
export function idOf(name: string): string {
  return createHash('sha256').update(name).digest('hex');
}

/** Applies stored bytes. `place` says where they came from. */
export function applyStored(document: Y.Doc, update: Uint8Array, place: string): void {
  try {
    Y.applyUpdate(document, update, STORED);
  } catch (error) {
    throw unreadable(place, messageOf(error));
  }
}

/** Serving an empty document in place of an unreadable one would overwrite it at the next save. */
export function unreadable(place: string, why: string): Refusal {
  return new Refusal('unreadable-document', `Cannot read ${place}: ${why}. Restore it, or move it away.`);
}

/** Whether Yjs is holding back changes that arrived before those they build on. They fire no `update` event. */
export function hasEarlyChanges({ store }: Y.Doc): boolean {
  return store.pendingStructs !== null || store.pendingDs !== null;
}
