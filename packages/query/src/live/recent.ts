// Finding an answer again for as long as someone holds its result, without being the one who holds it.

/** Held by its owner alone, so the two are collected together. */
interface Handle<Owner> {
  owner: Owner | undefined;
}

/**
 * A weak reference keeps its target until the current task ends, however many one task makes. So they point at
 * handles, and past this weight in all the oldest handles are emptied. That costs a search, never an answer.
 */
const MOST_WEIGHT = 1_000_000;

/** A map with weak values. Each keeps its own handle: a WeakMap would stay as large as it ever was. */
export class Recent<Owner extends { handle: unknown }> {
  readonly #entries = new Map<
    string,
    { readonly handle: { deref(): Handle<Owner> | undefined }; readonly weight: number }
  >();
  // Where an engine has no finalizers or weak references, the weight alone bounds what is left behind.
  readonly #finalizer =
    globalThis.FinalizationRegistry &&
    new globalThis.FinalizationRegistry<string>((key) => this.get(key) ?? this.#delete(key));
  #weight = 0;

  get(key: string): Owner | undefined {
    return this.#entries.get(key)?.handle.deref()?.owner;
  }

  set(key: string, owner: Owner, weight: number): void {
    this.#delete(key);
    if (this.#weight + weight > MOST_WEIGHT) {
      // Finding the oldest costs as much as dropping many, so it makes room for a while.
      for (const oldest of this.#entries.keys())
        if (this.#weight + weight > MOST_WEIGHT / 2) this.#delete(oldest);
    }
    const handle = (owner.handle = { owner });
    this.#entries.set(key, {
      handle: globalThis.WeakRef ? new WeakRef(handle) : { deref: () => handle },
      weight,
    });
    this.#finalizer?.register(handle, key);
    this.#weight += weight;
  }

  #delete(key: string): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    const handle = entry.handle.deref();
    if (handle) handle.owner = undefined;
    this.#entries.delete(key);
    this.#weight -= entry.weight;
  }
}
