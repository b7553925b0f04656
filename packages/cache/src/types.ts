import type { EntityOf, IdOf, Immutable, IndexShape, Tables } from 'keyfold';

type AnyTable = Tables[string];

/** The key type of each unique index of a table, by index name. */
export type UniqueKeys<Table extends AnyTable, Indexes = Table['~shape']['indexes']> = {
  [
    Name in keyof Indexes as Indexes[Name] extends IndexShape<unknown, infer Unique>
      ? true extends Unique
        ? Name
        : never
      : never
  ]: Indexes[Name] extends IndexShape<infer K> ? NonNullable<K> : never;
};

/** The entities found, in any order. A key with no entity is left out, or stands as `null` or `undefined`. */
type Found<Table extends AnyTable> = Iterable<
  Immutable<Table['~shape']['input']> | Immutable<EntityOf<Table>> | null | undefined
>;

type Load<Table extends AnyTable, K> = (keys: K[]) => PromiseLike<Found<Table>> | Found<Table>;

/** The options of `createLoader`. */
export interface LoaderOptions<Table extends AnyTable> {
  /** Fetches the entities with these ids. */
  readonly load: Load<Table, IdOf<Table>>;
  /** By unique index: fetches the entities with these keys. */
  readonly loadBy?: { readonly [Name in keyof UniqueKeys<Table>]?: Load<Table, UniqueKeys<Table>[Name]> };
  /** Combines an answer with the entity that is known, so that a summary erases no detail. `true` merges shallowly. Default: it replaces it. */
  readonly merge?:
    | boolean
    | ((stored: Immutable<EntityOf<Table>>, loaded: Immutable<EntityOf<Table>>) => Immutable<EntityOf<Table>>)
    | undefined;
  /** How many loaded entities to keep. The least recently used go first. Default: all. */
  readonly maxSize?: number | undefined;
  /** For how many milliseconds an entity is served without loading it again. Default: for ever. */
  readonly ttl?: number | undefined;
}

/** Reads a table, and loads what is missing or stale. Its methods need no `this`. */
export interface Loader<Table extends AnyTable> {
  /** The entity with this id, or `undefined` if there is none. A hit costs one hash lookup. */
  get(id: IdOf<Table> | null | undefined): Promise<Immutable<EntityOf<Table>> | undefined>;
  /** The entity with this key in a unique index, or `undefined` if there is none. */
  getBy<Name extends keyof UniqueKeys<Table> & string>(
    index: Name,
    key: UniqueKeys<Table>[Name] | null | undefined,
  ): Promise<Immutable<EntityOf<Table>> | undefined>;
  /** Loads an entity again, however fresh it is. It stays in the store meanwhile. */
  refresh(id: IdOf<Table>): Promise<Immutable<EntityOf<Table>> | undefined>;
  /** Marks an entity as stale, so that the next read loads it. A mounted `useLoad` does so at once. */
  invalidate(id: IdOf<Table>): void;
  /** Stops loading. The entities stay. An answer that is on its way reaches its callers, but not the store. */
  dispose(): void;
}

/** What `useLoad` returns. `data` is what the store holds, even when loading it again has failed. */
export type LoadState<Entity> =
  | { readonly status: 'idle' | 'loading'; readonly data: undefined; readonly error: undefined }
  | { readonly status: 'success'; readonly data: Entity | undefined; readonly error: undefined }
  | { readonly status: 'error'; readonly data: Entity | undefined; readonly error: unknown };
