import { KeyfoldError } from '../../core/src/errors.js';

/** Where a value is in the payload, as a chain that is spelt out only for an error. The root has none. */
export interface Spot {
  readonly outer: Spot | undefined;
  readonly step: string | number;
}

/** Like `[3].comments[0].author`. */
function spell(spot: Spot | undefined): string {
  let text = '';
  for (; spot; spot = spot.outer) {
    text = (typeof spot.step === 'number' ? `[${spot.step}]` : `.${spot.step}`) + text;
  }
  return text.length > 200 ? `…${text.slice(-200)}` : text.replace(/^\./, '');
}

const located = new WeakSet<object>();

/** The same error, saying where in the payload it arose, unless it says so already. */
export function locate(error: unknown, spot: Spot | undefined): unknown {
  if (!(error instanceof KeyfoldError) || located.has(error)) return error;
  const { code, name: _name, ...details } = error;
  const message = `At ${spot ? `${spell(spot)} in` : 'the top of'} the payload: ${error.message}`;
  const result = new KeyfoldError(code, message, { ...details, cause: error.cause });
  located.add(result);
  return result;
}
