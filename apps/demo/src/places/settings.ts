import * as v from 'valibot';

const KEY = 'keyfold-places-server';

const serverSchema = v.object({ address: v.string(), token: v.string() });
const savedSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ version: v.literal(1), server: serverSchema }),
);

/** Where a sync server is, and the token that it asks for. */
export type Server = v.InferOutput<typeof serverSchema>;

/** Where `npm run sync` listens unless told otherwise. */
export const DEFAULT_SERVER: Server = { address: 'ws://127.0.0.1:4747', token: '' };

/** `localStorage` has the server last used, to fill in the form. `sessionStorage` has the one this tab is using. */
type Shelf = 'localStorage' | 'sessionStorage';

/** The server kept on a shelf, if there is one and the browser allows reading it. */
export function recallServer(shelf: Shelf): Server | undefined {
  try {
    return v.parse(savedSchema, window[shelf].getItem(KEY)).server;
  } catch {
    return undefined;
  }
}

/** Keeps a server on a shelf, or clears the shelf. */
export function rememberServer(shelf: Shelf, server: Server | undefined): void {
  try {
    if (server) window[shelf].setItem(KEY, JSON.stringify({ version: 1, server }));
    else window[shelf].removeItem(KEY);
  } catch {
    // Where storage is forbidden, the token has to be typed again after a reload.
  }
}
