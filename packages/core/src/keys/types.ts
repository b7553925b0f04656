/** What an entity can be found by. Keys compare by value and type. */
export type Key = string | number | bigint | boolean | Date | null | readonly Key[];

/** A key as an entity may hold it, where `undefined` stands for `null`. */
export type KeyInput =
  | string
  | number
  | bigint
  | boolean
  | Date
  | null
  | undefined
  | readonly [] // Makes TypeScript infer `[a, b]` as a tuple.
  | readonly KeyInput[];

/** The ends of a range. Any may be left out. */
export interface Bounds<K> {
  readonly gt?: K | undefined;
  readonly gte?: K | undefined;
  readonly lt?: K | undefined;
  readonly lte?: K | undefined;
}
