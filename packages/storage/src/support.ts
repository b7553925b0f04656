/** False on a server, and in a few sandboxes. */
export function hasIndexedDB(): boolean {
  try {
    return globalThis.indexedDB != null;
  } catch {
    return false; // A browser that denies storage may throw as soon as it is named.
  }
}
