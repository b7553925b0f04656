// Every spec that a table takes: the type to annotate with.
import type { Tables } from '../../../core/src/definitions/types.js';
import type { Condition, Operand } from './conditions.js';
import type { End, Follow, Paths, Relations, Target } from './paths.js';

/** What `AND` and `OR` pass over, so that `isMine && { ownerId }` can be listed. */
export type Skipped = false | null | undefined;

interface Logic<T extends Tables, Name extends keyof T> {
  readonly AND?: readonly (Where<T, Name> | Skipped)[];
  readonly OR?: readonly (Where<T, Name> | Skipped)[];
  readonly NOT?: Where<T, Name>;
}

/** The conditions on a to-many relation. */
export interface Quantifiers<T extends Tables, Name extends keyof T> {
  readonly some?: Where<T, Name>;
  readonly none?: Where<T, Name>;
  readonly every?: Where<T, Name>;
}

/** What a `where` may say of the end of a path. */
export type Test<T extends Tables, Found> =
  Found extends End<infer Value, infer Many extends keyof T>
    ? [Many] extends [never]
      ? Operand<Value> | Condition<Value>
      : Operand<Value> | (Condition<Value> & Quantifiers<T, Many>)
    : never;

type Tests<T extends Tables, Name extends keyof T> = {
  // A path that is only partly known stands for many, which may end in anything.
  readonly [Path in Paths<T, Name>]?: Record<never, never> extends Record<Path, true>
    ? unknown
    : Test<T, Follow<T, Name, Path>>;
};

/** Conditions by path, all of which must hold. */
export type Where<T extends Tables, Name extends keyof T> = Tests<T, Name> & Logic<T, Name>;

/** A path to sort by. */
export type SortPath<T extends Tables, Name extends keyof T> = Paths<T, Name> | `-${Paths<T, Name>}`;

/** The relations to put on each row. */
export type With<T extends Tables, Name extends keyof T> = {
  readonly [Relation in keyof Relations<T, Name>]?: true | QuerySpec<T, Target<T, Name, Relation>>;
};

/** The relations to count. */
export type Count<T extends Tables, Name extends keyof T> = {
  readonly [Relation in keyof Relations<T, Name>]?:
    true | { readonly where?: Where<T, Target<T, Name, Relation>> | undefined };
};

/**
 * What to ask of one table. Use it with `satisfies` rather than as an annotation if the rows are to have the
 * types of `with` and `count`.
 */
export interface QuerySpec<T extends Tables, Name extends keyof T> {
  /** Conditions by path, all of which must hold, and `AND`, `OR` and `NOT`. */
  readonly where?: Where<T, Name> | undefined;
  /** A path or several; `-path` descends. Ties follow table order. */
  readonly orderBy?: SortPath<T, Name> | readonly SortPath<T, Name>[] | undefined;
  /** Orders the strings of `orderBy`. */
  readonly collator?: Intl.Collator | undefined;
  /** How many rows to pass over. */
  readonly offset?: number | undefined;
  /** How many rows to give at most. */
  readonly limit?: number | undefined;
  /** The relations to put on each row, under their names. */
  readonly with?: With<T, Name> | undefined;
  /** The relations to count, in `row._count`. */
  readonly count?: Count<T, Name> | undefined;
}
