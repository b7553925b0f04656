import { KeyfoldError, type Key } from 'keyfold';
import { kindOf, type UnknownTables } from 'keyfold/extend';
import type { NewId, State } from '../../ledger/src/index.js';
import { sameId } from './changes.js';
import type { Answer } from './types.js';

export type CheckedAnswer = Answer<UnknownTables> & {
  readonly ids: readonly NewId[];
  readonly isRefusal: boolean;
};

export const misuse = (message: string): KeyfoldError => new KeyfoldError('misuse', message);

/** Refuses anything but an object of these fields, each absent or of its type. */
export function expectFields(what: string, value: unknown, types: Record<string, string>): void {
  const known = Object.keys(types).join(', ');
  if (kindOf(value) !== 'object') throw misuse(`${what} must be a plain object, with any of ${known}.`);
  for (const [name, field] of Object.entries(value as object)) {
    const type = types[name];
    if (typeof type !== 'string') throw misuse(`${what} cannot have "${name}". Use ${known}.`);
    if (type && field !== undefined && typeof field !== type)
      throw misuse(`${what} must have a ${type} as ${name}.`);
  }
}

/**
 * Checks what `send` resolved to. Anything else, such as the Response of a failed request, must not pass for
 * a confirmation: it throws, so the mutation stays queued.
 */
export function readAnswer(value: unknown, state: State): CheckedAnswer {
  const what = 'The answer of send';
  expectFields(what, (value ??= {}), { write: 'function', ids: '', refused: '' });
  const { ids = [], ...answer } = value as Answer<UnknownTables>;
  const isSound = (id: NewId): boolean => {
    const rows = id && Object.hasOwn(state, id.table) && state[id.table];
    // `has` throws for what is no key.
    return !!rows && [id.from, id.to].every((key: Key) => key != null && (rows.has(key), true));
  };
  if (!Array.isArray(ids) || !ids.every(isSound))
    throw misuse(`${what} must have ids as [{ table, from, to }].`);
  const changed = (ids as NewId[]).filter(({ from, to }) => !sameId(from, to));
  // `{ refused: body.error }` is a refusal even if the body has no error.
  const { refused, write, ids: given } = value as Answer<UnknownTables>;
  const isRefusal = refused !== undefined || ('refused' in answer && !write && !given);
  return { ...answer, isRefusal, ids: changed.map(({ table, from, to }) => ({ table, from, to })) };
}

/** Unique across devices. `randomUUID` is missing from pages without HTTPS, and from React Native. */
export function randomKey(): string {
  const digits = (): string => Math.random().toString(36).slice(2);
  return globalThis.crypto?.randomUUID?.() ?? `${Date.now().toString(36)}-${digits()}-${digits()}`;
}
