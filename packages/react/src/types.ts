import type { EntityOf, IdOf, Immutable, IndexShape, Snapshot, Store, Tables } from 'keyfold';
import type { ReactElement, ReactNode } from 'react';

type Indexes<T extends Tables, Name extends keyof T> = T[Name]['~shape']['indexes'];
type Entity<T extends Tables, Name extends keyof T> = Immutable<EntityOf<T[Name]>>;

/** Hooks also take `undefined`, which is "not known yet" and finds nothing, and `null`, the null key. */
type KeyOf<Shape> = Shape extends IndexShape<infer K> ? K : never;

type Found<Shape, Value> =
  Shape extends IndexShape<unknown, infer Unique>
    ? Unique extends true
      ? Value | undefined
      : readonly Value[]
    : never;

/** The props of `StoreProvider`. */
export interface StoreProviderProps<T extends Tables, A = unknown> {
  readonly store: Store<T, A>;
  /** What the server and hydration render. Default: the state that the store was created with. */
  readonly serverState?: Snapshot<T> | undefined;
  readonly children?: ReactNode;
}

/** Hooks that render a component again only when what it read changes. Arguments need no memoizing. */
export interface Hooks<T extends Tables, A = unknown> {
  /** Gives the hooks beneath it a store, in place of any that they are bound to. */
  readonly StoreProvider: (props: StoreProviderProps<T, A>) => ReactElement;
  /** The store. It never causes a render. */
  readonly useStore: () => Store<T, A>;
  /** Anything worked out from the state, with the tracking of `watch`. */
  readonly useSelector: <Value>(
    selector: (state: Snapshot<T>) => Value,
    isEqual?: (previous: Value, next: Value) => boolean,
  ) => Value;
  /** The entity with an id. */
  readonly useEntity: <Name extends keyof T & string>(
    table: Name,
    id: IdOf<T[Name]> | null | undefined,
  ) => Entity<T, Name> | undefined;
  /** The entity under a unique key, or a frozen array of those under a plain one. */
  readonly useIndex: <Name extends keyof T & string, Index extends keyof Indexes<T, Name> & string>(
    table: Name,
    index: Index,
    key: KeyOf<Indexes<T, Name>[Index]> | null | undefined,
  ) => Found<Indexes<T, Name>[Index], Entity<T, Name>>;
  /** The ids of a table, or of those under a key. Editing a member renders nothing unless it reorders them. */
  readonly useIds: {
    <Name extends keyof T & string>(table: Name): readonly IdOf<T[Name]>[];
    <Name extends keyof T & string, Index extends keyof Indexes<T, Name> & string>(
      table: Name,
      index: Index,
      key: KeyOf<Indexes<T, Name>[Index]> | null | undefined,
    ): readonly IdOf<T[Name]>[];
  };
}

/** The hooks for a store's type. */
export type HooksFor<S> = S extends Store<infer T, infer A> ? Hooks<T, A> : never;
