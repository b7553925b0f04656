import { KeyfoldError } from 'keyfold';
import { expect } from 'vitest';

/** Runs something that must be refused with this code, and returns the error. */
export function refused(code: KeyfoldError['code'], run: () => unknown): KeyfoldError {
  let thrown: unknown;
  try {
    run();
  } catch (error) {
    thrown = error;
  }
  expect(thrown).toBeInstanceOf(KeyfoldError);
  expect(thrown).toHaveProperty('code', code);
  return thrown as KeyfoldError;
}
