// What may be asked of a value, given its type.
import type { KeysIn } from './paths.js';

/** Null is always allowed, as it is for `get`: an id that is not known yet finds nothing. */
export type Operand<Value> = Value extends unknown ? KeysIn<Value> | null : never;

/** A bound need not be a value that the field can hold. */
type Bound<K> = K extends string ? string : K extends number ? number : NonNullable<K>;

type ElementOf<Value> = unknown extends Value
  ? unknown
  : Value extends readonly (infer Element)[] | ReadonlySet<infer Element>
    ? Element
    : never;

interface KeyConditions<K> {
  readonly eq: K | null;
  readonly ne: K | null;
  readonly in: readonly (K | null)[];
  readonly notIn: readonly (K | null)[];
  readonly gt: Bound<K>;
  readonly gte: Bound<K>;
  readonly lt: Bound<K>;
  readonly lte: Bound<K>;
}

interface TextConditions {
  readonly startsWith: string;
  readonly contains: string;
}

interface ListConditions<Element> {
  readonly has: Element;
  readonly hasAny: readonly Element[];
  readonly hasAll: readonly Element[];
}

interface Ignoring {
  /** Compares the strings of the conditions beside it through `ignoreCase` or `ignoreAccents`. */
  readonly ignore: 'case' | 'accents';
}

type IfAny<Members, Then> = [Members] extends [never] ? unknown : Then;

/** The conditions that suit a value, each with its operand. */
export type Conditions<Value> = KeyConditions<KeysIn<Value>> &
  IfAny<Extract<KeysIn<Value>, string>, TextConditions> &
  IfAny<ElementOf<Value>, ListConditions<Operand<ElementOf<Value>>>> &
  IfAny<Extract<KeysIn<Value | ElementOf<Value>>, string>, Ignoring>;

/** Any of the conditions that suit a value. */
export type Condition<Value> = { [Name in keyof Conditions<Value>]?: Conditions<Value>[Name] };
