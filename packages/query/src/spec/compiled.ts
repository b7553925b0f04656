// What a spec is compiled to. The rest of this folder makes these, and `running` reads them.
import type { IndexSpec } from '../../../core/src/definitions/index-spec.js';
import type { Relation } from '../../../core/src/definitions/relations.js';
import type { KeyRange } from '../../../core/src/keys/range.js';
import type { Key } from '../../../core/src/keys/types.js';
import type { Read } from '../running/world.js';
import type { Scope } from './scope.js';

export type Normalize = (text: string) => string;

/** A value of one entity: what is left of a path once its relations have been followed. */
export interface Value {
  readonly read: Read;
  /** A name for it, if the entity alone decides it. */
  readonly name?: string;
  /** The field that it is, if it is simply that. */
  readonly field?: string | undefined;
  /** The index whose keys it is, if it is no field. */
  readonly index?: IndexSpec;
}

/** A value, or one of its elements, is one of `keys` or lies in `range`. */
export interface KeyClue {
  readonly value: Value;
  readonly normalize: Normalize | undefined;
  readonly isElement: boolean;
  readonly keys?: readonly Key[];
  readonly range?: KeyRange;
}

/** Some related entity passes a filter. */
export interface RelationClue {
  readonly relation: Relation;
  readonly filter: Filter;
}

/** Something that is true of every match, and so may narrow the search. It need not be enough to match. */
export type Clue = KeyClue | RelationClue | { readonly anyOf: readonly Filter[] };

export interface Filter {
  readonly test: Read<boolean>;
  readonly clues: readonly Clue[];
}

/** One path of `orderBy`. */
export interface Term {
  readonly read: Read<Key>;
  readonly field: string | undefined;
  readonly direction: number;
}

/** Which entities of a table to give, in what order and with what attached. */
export interface Selection {
  readonly table: number;
  readonly filter: Filter;
  readonly terms: readonly Term[];
  readonly collator: Intl.Collator | undefined;
  readonly offset: number;
  /** The position after the last row wanted. */
  readonly end: number;
  readonly withs: readonly { readonly relation: Relation; readonly selection: Selection }[];
  readonly counts: readonly { readonly name: string; readonly read: Read<number> }[];
  /** Whether its rows are copies with something attached, rather than the entities themselves. */
  readonly isShaped: boolean;
}

/** A whole query. */
export interface Compiled {
  readonly selection: Selection;
  readonly groupKey: Read<Key> | undefined;
  /** What decides whether an entity is a row, and where. */
  readonly placing: Scope;
  /** What decides a row's content. */
  readonly content: Scope;
  /** The fields that `stats` has been asked for. Trees keep a field's totals under its position here. */
  readonly measures: string[];
}
