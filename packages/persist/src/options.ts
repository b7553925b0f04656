import { KeyfoldError, type Tables } from 'keyfold';
import type { PersistOptions } from './types.js';

/** The options, checked and with their defaults. */
export type Settings = { readonly [Name in keyof PersistOptions]-?: NonNullable<PersistOptions[Name]> };

const KNOWN = ['name', 'version', 'migrations', 'onError'];

/** Throws `misuse` for options that could not work, before any database is opened. */
export function settingsFrom<T extends Tables>(options: PersistOptions<T>): Settings {
  expect(typeof options?.name === 'string' && options.name !== '', "needs a name, as in { name: 'my-app' }");
  for (const option of Object.keys(options)) {
    expect(KNOWN.includes(option), `has no option "${option}". Use ${KNOWN.join(', ')}`);
  }
  const { name, migrations = {}, onError = (error) => console.error(error) } = options;
  expect(typeof onError === 'function', 'needs onError to be a function');
  expect(typeof migrations === 'object' && migrations !== null, 'needs migrations to be an object');

  const steps = Object.entries(migrations).filter(([, migration]) => migration !== undefined);
  for (const [step, migration] of steps) {
    expect(isVersion(Number(step)), `needs migrations to be keyed by version, not by "${step}"`);
    expect(typeof migration === 'function', `needs migrations[${step}] to be a function`);
  }
  const { version = Math.max(1, ...steps.map(([step]) => Number(step))) } = options;
  expect(isVersion(version), 'needs version to be a whole number from 1 up');
  return { name, version, migrations, onError };
}

/** Whether a value can number a version of the entities' shape. */
export function isVersion(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 1;
}

function expect(condition: boolean, problem: string): void {
  if (!condition) throw new KeyfoldError('misuse', `persist ${problem}.`);
}
