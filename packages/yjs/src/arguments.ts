import { KeyfoldError } from 'keyfold';
import type { Doc } from 'yjs';
import type { YjsOptions } from './types.js';

/** Throws `misuse` for what the types of `bindYjs` would have refused, and for a destroyed document. */
export function checkArguments(doc: Doc, options: YjsOptions | undefined): void {
  const problem =
    problemWithDocument(doc) ?? (options === undefined ? undefined : problemWithOptions(options));
  if (problem) throw new KeyfoldError('misuse', problem);
}

function problemWithDocument(doc: Doc): string | undefined {
  // Not `instanceof`: importing Yjs here could load a second copy of it, whose classes differ.
  if (typeof doc?.getMap !== 'function' || typeof doc.transact !== 'function') {
    return "The second argument of bindYjs must be a Y.Doc, such as new Y.Doc() or a provider's document.";
  }
  return doc.isDestroyed ? 'This Y.Doc has been destroyed. Bind to a new one.' : undefined;
}

function problemWithOptions(options: YjsOptions): string | undefined {
  if (typeof options !== 'object' || options === null) return 'The options of bindYjs must be an object.';
  const unknown = Object.keys(options).find((name) => name !== 'onError');
  if (unknown !== undefined) return `bindYjs has no option "${unknown}". Its only option is onError.`;
  const { onError } = options;
  return onError === undefined || typeof onError === 'function' ? undefined : 'onError must be a function.';
}
