import * as Y from 'yjs';

interface Tally {
  /** The size when last measured, plus every update since. Overwritten values make it too high. */
  bytes: number;
  /** Updates admitted in this turn of the event loop, which may not have been applied yet. */
  readonly recent: Uint8Array[];
}

/** Keeps the encoded size of documents within a limit. A check is O(1) until the limit comes near, and then O(n). */
export class SizeLimit {
  readonly #maxBytes: number;
  readonly #tallies = new WeakMap<Y.Doc, Tally>();

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Whether the update fits. One that does not grow the document always does, so a full one can be read and cut. */
  admits(document: Y.Doc, update: Uint8Array): boolean {
    const tally = this.#tallyOf(document);
    if (tally.bytes + update.length <= this.#maxBytes) tally.bytes += update.length;
    else if (!this.#measure(document, tally, update)) return false;
    if (tally.recent.push(update) === 1) setImmediate(() => (tally.recent.length = 0));
    return true;
  }

  #measure(document: Y.Doc, tally: Tally, update: Uint8Array): boolean {
    // Each client that connects sends an update, mostly with nothing new in it.
    if (Y.snapshotContainsUpdate(Y.snapshot(document), update)) return true;
    const state = Y.encodeStateAsUpdate(document);
    const atMost = [state, ...tally.recent, update].reduce((sum, { length }) => sum + length, 0);
    if (atMost <= this.#maxBytes) {
      tally.bytes = atMost;
      return true;
    }
    // An update cannot be taken back, so it is tried on a copy.
    const copy = new Y.Doc();
    for (const part of [state, ...tally.recent]) Y.applyUpdate(copy, part);
    const before = sizeOf(copy);
    Y.applyUpdate(copy, update);
    const after = sizeOf(copy);
    const fits = after <= Math.max(before, this.#maxBytes);
    tally.bytes = fits ? after : before;
    return fits;
  }

  #tallyOf(document: Y.Doc): Tally {
    const known = this.#tallies.get(document);
    if (known) return known;
    const tally: Tally = { bytes: sizeOf(document), recent: [] };
    // This counts a client's update a second time, but is the only news of those from other instances.
    document.on('update', (update) => (tally.bytes += update.length));
    this.#tallies.set(document, tally);
    return tally;
  }
}

function sizeOf(document: Y.Doc): number {
  return Y.encodeStateAsUpdate(document).length;
}
