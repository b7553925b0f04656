import { KeyfoldError } from 'keyfold';
import type { World } from '../world/tables.js';

/** Why a write was refused. */
export interface Problem {
  /** For the person at the form. */
  readonly message: string;
  /** The field at fault, if it is known. */
  readonly field?: string;
  /** The store's own words, which are for a programmer. */
  readonly error?: KeyfoldError;
}

const KEY_NAMES: Readonly<Record<string, string>> = {
  cca2: 'two-letter code',
  cca3: 'three-letter code',
  ccn3: 'numeric code',
  cioc: 'Olympic code',
  name: 'name',
};

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly { readonly key: unknown }[];
}

/** Puts the store's refusal into the words of the page. Any other error is a bug, and is thrown on. */
export function explain(error: unknown, { countries }: World): Problem {
  if (!(error instanceof KeyfoldError)) throw error;

  if (error.code === 'duplicate-key' && error.table === 'countries') {
    const field = (error.index ?? 'cca2') as 'cca2';
    const holder = countries.get(error.ids?.[0] as string);
    if (holder)
      return {
        error,
        field,
        message: `${holder.name} already has the ${KEY_NAMES[field]} ${holder[field]}.`,
      };
  }
  if (error.code === 'broken-reference') {
    const field = error.table === 'cities' ? 'country' : 'borders';
    return { error, field, message: `No country has the code ${String(error.key)}.` };
  }
  if (error.code === 'invalid-entity' && Array.isArray(error.cause)) {
    const [{ message, path }] = error.cause as [SchemaIssue];
    return { error, field: String(path?.[0]?.key), message };
  }
  return { message: error.message };
}
