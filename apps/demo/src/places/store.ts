// Saved places have a store of their own: a short list is worth sharing, and the world's cities are not.
import { createStore, ignoreCase, table } from 'keyfold';
import { createHooks } from 'keyfold/react';
import { bindYjs } from 'keyfold/yjs';
import * as v from 'valibot';
import * as Y from 'yjs';
import { updateStatus } from './status.js';

/** The most characters that a nickname may have. */
export const MAX_NICKNAME_LENGTH = 40;

/** Anyone with the token can write anything to the document, so places are checked as they arrive. */
export const placeSchema = v.object({
  id: v.number(),
  name: v.string(),
  country: v.string(),
  nickname: v.nullable(v.pipe(v.string(), v.maxLength(MAX_NICKNAME_LENGTH))),
  visited: v.boolean(),
});

/** A city on the list, under the city's own id. */
export type Place = v.InferOutput<typeof placeSchema>;

const store = createStore({ places: table(placeSchema).unique('nickname', { normalize: ignoreCase }) });

/** The list, to read and write. */
export const { places } = store.tables;

/** Hooks that read the list. */
export const { useEntity, useIds, useSelector } = createHooks(store);

/** The document that this browser saves and the server carries. */
export const doc = new Y.Doc();

/** The link between the list and the document. */
export const binding = bindYjs(store, doc, {
  onError: (error) => updateStatus({ problem: error instanceof Error ? error.message : String(error) }),
});
