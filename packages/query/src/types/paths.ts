// Where a path leads. A path that is written out is followed name by name, so its length costs little and a
// cycle of relations nothing. Only the list of suggestions has a depth.
import type { RelationShape, RelationsOf } from '../../../core/src/definitions/relation-types.js';
import type { EntityOf, Field, IdOf, Tables } from '../../../core/src/definitions/types.js';
import type { KeyInput } from '../../../core/src/keys/types.js';

/** The end of a path: what it holds and, if it names a to-many relation, that relation's table. */
export interface End<Value = unknown, Many = unknown> {
  readonly value: Value;
  readonly many: Many;
}

/** A table's relations by name. Where the tables are known only at run time, any name may be one. */
export type Relations<T extends Tables, Name> = string extends Name
  ? Readonly<Record<string, RelationShape>>
  : { readonly [Each in Extract<RelationsOf<T, Name>, RelationShape> as Each['name']]: Each };

/** The table that a relation leads to. */
export type Target<T extends Tables, Name, Relation> = Relations<T, Name>[Relation &
  keyof Relations<T, Name>] extends { to: infer To extends keyof T }
  ? To
  : never;

type Collection = readonly unknown[] | ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>;

/** The members of a type that a path can go into. */
type Nested<Value> = Exclude<Extract<Value, object>, Date | Collection | ((...args: never) => unknown)>;

type FieldValue<Holder, Name> = Holder extends unknown
  ? Name extends keyof Holder
    ? Holder[Name]
    : undefined
  : never;

/** The first name in a path, unescaped, and the rest if there is any. */
type Split<Path, Done extends string = ''> = Path extends `${infer Head}\\${infer Escaped}${infer Rest}`
  ? Head extends `${string}.${string}`
    ? SplitAtDot<Path, Done>
    : Split<Rest, `${Done}${Head}${Escaped}`>
  : SplitAtDot<Path, Done>;

type SplitAtDot<Path, Done extends string> = Path extends `${infer Head}.${infer Rest}`
  ? [`${Done}${Head}`, Rest]
  : [`${Done}${Path & string}`];

type OrNull<Found> = Found extends End<infer Value, infer Many> ? End<Value | null, Many> : never;

/** Whether a type says nothing of its fields, as `unknown` and `object` do. */
type IsOpaque<Value> = [object, keyof Value] extends [Value, never]
  ? true
  : unknown extends Value
    ? true
    : false;

type InValue<Value, Path> =
  IsOpaque<Value> extends true ? End<unknown, never> : InField<Value, Split<Path>[0], Split<Path>>;

type InField<Value, Name, Parts> =
  Name extends Field<Nested<Value>>
    ? Parts extends [string, infer Rest]
      ? InValue<FieldValue<Value, Name>, Rest>
      : End<FieldValue<Value, Name>, never>
    : never;

type InRelation<T extends Tables, Relation, Parts> =
  Relation extends RelationShape<string, infer To extends keyof T, infer Many>
    ? Parts extends [string, infer Rest]
      ? Many extends true
        ? never
        : OrNull<Follow<T, To, Rest>>
      : Many extends true
        ? End<readonly IdOf<T[To]>[], To>
        : End<IdOf<T[To]> | null, never>
    : never;

/** The `End` of a path from a table, or `never` if there is no such path. */
export type Follow<T extends Tables, Name extends keyof T, Path> = string extends Name
  ? End<unknown, Name>
  : string extends Path
    ? End<unknown, never>
    : Path extends `_count.${infer Counted}`
      ? string extends Counted
        ? End<unknown, never>
        : Counted extends keyof Relations<T, Name>
          ? End<number, never>
          : never
      : Split<Path>[0] extends keyof Relations<T, Name>
        ? InRelation<T, Relations<T, Name>[Split<Path>[0]], Split<Path>>
        : InValue<EntityOf<T[Name]>, Path>;

/** The keys among a type's members, with `null` for `undefined`. */
export type KeysIn<Value> = unknown extends Value
  ? Exclude<KeyInput, undefined>
  : Value extends undefined
    ? null
    : Extract<Value, KeyInput>;

type Escape<Name> = Name extends `${infer Head}.${infer Rest}`
  ? `${Head}\\.${Escape<Rest> & string}`
  : Name extends `-${string}`
    ? `\\${Name}`
    : Name;

type Under<Name, Paths> = `${Name & string}.${Paths & string}`;

type FieldPaths<Value, Depth, Name = Field<Nested<Value>>> = Name extends unknown
  ? | Escape<Name>
    | (IsOpaque<FieldValue<Value, Name>> extends true
        ? Under<Escape<Name>, string>
        : Depth extends [unknown, ...infer Less]
          ? Under<Escape<Name>, FieldPaths<FieldValue<Value, Name>, Less>>
          : [Nested<FieldValue<Value, Name>>] extends [never]
            ? never
            : Under<Escape<Name>, string>)
  : never;

type RelationPaths<T extends Tables, Relation, Depth> =
  Relation extends RelationShape<infer Name, infer To extends keyof T, infer Many>
    ? | Name
      | Under<'_count', Name>
      | (Many extends true
          ? never
          : Under<Name, Depth extends [unknown, ...infer Less] ? Paths<T, To, Less> : string>)
    : never;

/** The paths of up to two dots, and any text beyond those: what an editor suggests and an annotation checks. */
export type Paths<T extends Tables, Name extends keyof T, Depth = [1, 1]> = string extends Name
  ? string
  : IsOpaque<EntityOf<T[Name]>> extends true
    ? string
    : (FieldPaths<EntityOf<T[Name]>, Depth> | RelationPaths<T, RelationsOf<T, Name>, Depth>) & string;
