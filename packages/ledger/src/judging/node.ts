import type { Key, KeyfoldError } from 'keyfold';
import type { IndexInfo, TableInfo, UnknownEntity } from 'keyfold/extend';

/** What a source has under one id, once validated: an entity, a value with its fault, or nothing. */
export type Content =
  | { readonly entity: UnknownEntity; readonly error?: undefined }
  | { readonly entity: unknown; readonly error: KeyfoldError }
  | undefined;

/** One key of a unique index, and the entities that want it. */
export interface Claim {
  readonly index: IndexInfo;
  readonly key: Key;
  readonly claimants: Set<Node>;
  holder: Node | undefined;
}

/** One id that an entity refers to. */
export interface Reference {
  readonly index: IndexInfo;
  readonly target: Node;
}

/** One id of one table: an entity of the source, or an id that is gone but still referred to. */
export class Node {
  content: Content = undefined;
  claims: readonly Claim[] = [];
  references: readonly Reference[] = [];
  /** Made on first use, since most entities have none. */
  referrers: Set<Node> | undefined = undefined;

  /** Set if it could not be stored whoever won the keys: to itself, or to the target that is to blame. */
  unfounded: Node | undefined = undefined;
  /** Whether it holds all of its unique keys. */
  winner = false;
  /** Set if it lost a key (to itself), or leads to an entity that did (to the next on the way). */
  outranked: Node | undefined = undefined;
  /** The verdict: whether it belongs in the store. */
  admitted = false;

  constructor(
    readonly table: TableInfo,
    readonly id: Key,
    /** The level of its table; see `levelsOf`. */
    readonly level: number,
  ) {}

  /** The entity, if there is one and it is valid taken alone. */
  get entity(): UnknownEntity | undefined {
    return this.content?.error ? undefined : this.content?.entity;
  }
}
