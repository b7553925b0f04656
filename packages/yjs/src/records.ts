// What a document can say about one id. Layout 2 is layout 1 with more kinds of record, so a document needs no
// rewriting, and an update that older code made offline still means what it meant.
import type { UnknownEntity } from 'keyfold/extend';
import type { Life } from './lives.js';
import type { Position } from './positions.js';

/**
 * A whole entity. From the weakest: a `seed` is part of a store's `initial`, a `copy` is a server's answer, `kept`
 * is what a user had when a store was bound, and an `add` is a write. Yjs keeps all whose tags differ.
 */
export interface WholeRecord {
  readonly kind: 'seed' | 'copy' | 'kept' | 'add';
  readonly life: Life;
  readonly tag: number;
  readonly position: Position;
  readonly entity: UnknownEntity;
  readonly notes?: Notes | undefined;
}

/** What only some whole records need to say. */
export interface Notes {
  /** The fields that hold just their schema's default, and so yield to any other record's. */
  readonly defaults?: readonly string[] | undefined;
  /** Of an add that undoes a removal: the lives whose edits still count. */
  readonly resumes?: readonly Life[] | undefined;
  /** Of an add or a kept entity: a payload or a confirmation brought it, so the server's answers are newer. */
  readonly isConfirmed?: boolean | undefined;
  /** Of a kept entity: what it was before the user edited it. */
  readonly base?: UnknownEntity | undefined;
  /** Of a kept entity: it was removed before its add had arrived, and its tag is a hash of what it had. */
  readonly isLikeness?: boolean | undefined;
  /** Of a copy: when the server was asked. Of an add: when a payload brought it. */
  readonly at?: number | undefined;
  /** Of a copy: a loader has invalidated it. */
  readonly isStale?: boolean | undefined;
  /** Of a copy that replaced another: when the first was asked for. */
  readonly since?: number | undefined;
  /** Of a copy: the fields in which the server has caught up with the devices, and has the last word. */
  readonly agreed?: readonly string[] | undefined;
  /** Of a copy: the fields that a payload or a confirmation has changed since the server was asked. */
  readonly amended?: readonly string[] | undefined;
  /** Of a copy: it is no answer, and says only that the edits which gave these fields their values were the server's. */
  readonly served?: readonly string[] | undefined;
}

/** An edit to one field, at any depth. `content` holds the new value, or is empty if the field was deleted. */
export interface FieldRecord {
  readonly kind: 'field';
  readonly lives: readonly Life[];
  readonly path: readonly string[];
  readonly content: readonly [] | readonly [unknown];
}

/** An object that a schema filled in, and that was then edited. It counts only where there is no value. */
export interface DefaultRecord {
  readonly kind: 'default';
  readonly lives: readonly Life[];
  readonly tag: number;
  readonly path: readonly string[];
  readonly value: UnknownEntity;
}

/** A new place in table order. */
export interface MoveRecord {
  readonly kind: 'move';
  readonly lives: readonly Life[];
  readonly position: Position;
}

/** A removal. It ends the common lives of all generations below its own. */
export interface RemovedRecord {
  readonly kind: 'removed';
  readonly generation: number;
}

/** A removal from `initial` that was made before binding. It is stronger than seeds, and than nothing else. */
export interface DroppedRecord {
  readonly kind: 'dropped';
}

/** A record about a field. */
export type PathRecord = FieldRecord | DefaultRecord;

/** One thing that the document says about one id. */
export type EntityRecord = WholeRecord | PathRecord | MoveRecord | RemovedRecord | DroppedRecord;
