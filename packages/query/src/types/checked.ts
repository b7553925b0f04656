// What a spec that is written out should have been: its own shape, with the type that each part needs. Where
// a name is wrong, that type is a sentence, so the compiler's error is one short line at the mistake. A part
// that is not written out, but has one of the types in `spec.ts`, is taken as it is.
import type { UnlessFalse } from '../../../core/src/definitions/relation-types.js';
import type { Tables } from '../../../core/src/definitions/types.js';
import type { Conditions, Operand } from './conditions.js';
import type { End, Follow, KeysIn, Paths, Relations, Target } from './paths.js';
import type { Count, Quantifiers, QuerySpec, Skipped, Test, Where, With } from './spec.js';

type Text<Name> = Name & (string | number);
type Lacks<Name, What extends string, Part> = `${Text<Name>} has no ${What} ${Text<Part>}`;

/** `Checked` if an object was written out, and else all that could have been. */
type Either<Given, General, Checked> = General extends Given
  ? General
  : Given extends readonly unknown[] | Date | ((...args: never) => unknown)
    ? never
    : Given extends object
      ? Checked
      : General;

type CheckedTest<T extends Tables, Found, Path, Given> =
  Found extends End<infer Value, infer Many extends keyof T>
    ? Given extends readonly unknown[] | Date
      ? Test<T, Found>
      : Given extends object
        ? Test<T, Found> extends Given
          ? Test<T, Found>
          : {
              readonly [Part in keyof Given]: Part extends keyof Conditions<Value>
                ? Conditions<Value>[Part]
                : [Part, [Many]] extends [keyof Quantifiers<T, Many>, [never]]
                  ? `${Text<Path>} is no to-many relation`
                  : Part extends keyof Quantifiers<T, Many>
                    ? CheckedWhere<T, Many, Given[Part]>
                    : Lacks<Path, 'condition', Part>;
            }
        : unknown extends Given
          ? Test<T, Found>
          : [Many] extends [never]
            ? never
            : `${Text<Path>} takes some, none or every`
    : never;

/** Spelt out beside the checked test, since it is all that a value of a generic type can be checked against. */
type Bare<Found> =
  // A list has `some` and `every` of its own, which would crowd the error for a wrong quantifier.
  Found extends End<infer Value, infer Many>
    ? [Many] extends [never]
      ? Operand<Value>
      : Exclude<Operand<Value>, readonly unknown[]>
    : never;

type CheckedList<T extends Tables, Name extends keyof T, Given> = Given extends readonly unknown[]
  ? { readonly [Place in keyof Given]: CheckedWhere<T, Name, Exclude<Given[Place], Skipped>> | Skipped }
  : readonly (Where<T, Name> | Skipped)[];

type CheckedEntry<T extends Tables, Name extends keyof T, Path, Given> = Path extends 'AND' | 'OR'
  ? CheckedList<T, Name, Given>
  : Path extends 'NOT'
    ? CheckedWhere<T, Name, Given>
    : string extends Path
      ? unknown
      : [Follow<T, Name, Path>] extends [never]
        ? Lacks<Name, 'path', Path>
        : Bare<Follow<T, Name, Path>> | CheckedTest<T, Follow<T, Name, Path>, Path, Given>;

type CheckedWhere<T extends Tables, Name extends keyof T, Given> = Given extends unknown
  ? Either<
      Given,
      Where<T, Name>,
      { readonly [Path in keyof Given]: CheckedEntry<T, Name, Path, Given[Path]> }
    >
  : never;

/** A path to sort or group by. One of type `string`, from a URL say, is left to be checked at run time. */
type CheckedPath<T extends Tables, Name extends keyof T, Given, Path> = [Follow<T, Name, Path>] extends [
  never,
]
  ? Lacks<Name, 'path', Path>
  : [Exclude<KeysIn<Follow<T, Name, Path>['value']>, null>] extends [never]
    ? `${Text<Path>} holds no key`
    : Given;

type CheckedEach<T extends Tables, Name extends keyof T, Given, Sign extends string> =
  Given extends Exclude<Given & string, ''> // An editor offers paths between empty quotes.
    ? CheckedPath<T, Name, Given, Given extends `${Sign}${infer Path}` ? Path : Given>
    : Paths<T, Name> | `${Sign}${Paths<T, Name>}`;

type CheckedOne<T extends Tables, Name extends keyof T, Given, Sign extends string> = [
  Paths<T, Name>,
] extends [Given]
  ? Given & string
  : CheckedEach<T, Name, Given, Sign>;

type CheckedSeveral<T extends Tables, Name extends keyof T, Given, Sign extends string> = {
  readonly [Place in keyof Given]: CheckedOne<T, Name, Given[Place], Sign>;
};

/** A path or a list of them, each of which may begin with `Sign`. */
export type CheckedPaths<T extends Tables, Name extends keyof T, Given, Sign extends string> =
  | CheckedOne<T, Name, Exclude<Given, readonly unknown[]>, Sign>
  | CheckedSeveral<T, Name, Extract<Given, readonly unknown[]>, Sign>;

type CheckedRelations<T extends Tables, Name extends keyof T, Given, General, Parts> = Given extends unknown
  ? Either<
      Given,
      General,
      {
        readonly [Relation in keyof Given]: Relation extends keyof Relations<T, Name>
          ? true | CheckedSpec<T, Target<T, Name, Relation>, Exclude<Given[Relation], boolean>, Parts>
          : Lacks<Name, 'relation', Relation>;
      }
    >
  : never;

type AnyPart = keyof QuerySpec<Tables, string>;

type CheckedPart<T extends Tables, Name extends keyof T, Part extends AnyPart, Given> = Part extends 'where'
  ? CheckedWhere<T, Name, Given>
  : Part extends 'orderBy'
    ? CheckedPaths<T, Name, Given, '-'>
    : Part extends 'with'
      ? CheckedRelations<T, Name, Given, With<T, Name>, AnyPart>
      : Part extends 'count'
        ? CheckedRelations<T, Name, Given, Count<T, Name>, 'where'>
        : never;

type CheckedSpec<T extends Tables, Name extends keyof T, Given, Parts> = Given extends unknown
  ? Either<
      Given,
      QuerySpec<T, Name>,
      {
        readonly [Part in keyof Given]: Part extends Parts & AnyPart
          ? Part extends 'collator' | 'offset' | 'limit'
            ? QuerySpec<T, Name>[Part]
            : CheckedPart<T, Name, Part, Exclude<Given[Part], undefined>> | undefined
          : Lacks<'A spec', 'part', Part>;
      }
    >
  : never;

/** Gives the compiler a place to infer `Given` from, and adds nothing to a union. */
export type Inferred<Given> = [Given] extends [never] ? Given : never;

/** The type of a `spec` parameter. A spec of a generic type is checked by its constraint. */
export type SpecArgument<T extends Tables, Name extends keyof T, Given> =
  | Inferred<Given>
  | NoInfer<
      | CheckedSpec<T, Name, Given, AnyPart>
      | (QuerySpec<T, Name> & UnlessFalse<QuerySpec<T, Name> extends Given ? true : false>)
    >;
