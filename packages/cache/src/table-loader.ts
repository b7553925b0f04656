import { KeyfoldError, type Key } from 'keyfold';
import { hashKey, type Inspector, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import { Batcher, type Batch, type Request } from './batcher.js';
import { CachedTable, type Host } from './cached-table.js';
import { fetchAnswers, type Reply } from './fetch-answers.js';
import { copyKey } from './keys.js';
import type { Settings } from './options.js';
import type { Answer } from './plan.js';
import { idRoute, indexRoute, type Route } from './route.js';

type Result = Promise<UnknownEntity | undefined>;

/**
 * Is handed each forced reload of one id, to show how it goes. It does not hear of other readers' loads: a child
 * that asks for a missing entity would send its parent back to "loading", be unmounted, and start over.
 */
type Follower = (result: Result) => void;

/** The loader behind `createLoader`, for a table that is known only at run time. */
export class TableLoader {
  readonly host: Host & Pick<Inspector, 'select' | 'initialState'>;
  readonly info: TableInfo;
  readonly #maxSize: number;
  readonly #cache: CachedTable;
  readonly #complete: (value: unknown) => unknown;
  readonly #byId: Route;
  readonly #byIndex = new Map<string, Route>();
  readonly #batchers = new Map<Route, Batcher>();
  readonly #followers = new Map<unknown, { readonly id: Key; readonly all: Set<Follower> }>();
  #isDisposed = false;

  constructor(host: TableLoader['host'], info: TableInfo, { load, loadBy, merge, maxSize, ttl }: Settings) {
    this.host = host;
    this.info = info;
    this.#maxSize = maxSize;
    this.#cache = new CachedTable(host, info, ttl, () => this.#startAfresh());
    this.#complete = (value) => (merge ? this.#cache.merged(value, merge) : value);
    this.#byId = idRoute(info, load);
    for (const index of info.indexes) {
      if (index.unique) this.#byIndex.set(index.name, indexRoute(index, loadBy.get(index.name)));
    }
    this.#startAfresh();
  }

  async get(id: Key | undefined): Result {
    return this.#read(this.#byId, id);
  }

  async getBy(index: string, key: Key | undefined): Result {
    const route = this.#byIndex.get(index);
    if (route) return this.#read(route, key);
    const known = [...this.#byIndex.keys()].join(', ') || 'none';
    throw this.#misuse(`has no unique index "${String(index)}". Its unique indexes are: ${known}.`);
  }

  async refresh(id: Key | undefined): Result {
    this.#checkOpen();
    if (id == null) return undefined;
    // A malformed id throws here, for its own caller. In a batch it would fail everyone else's too.
    this.#byId.find(this.host.store.getConfirmedState(), id);
    return this.#byId.canFind(id) ? this.#loadAnew(id) : undefined;
  }

  invalidate(id: Key | undefined): void {
    if (this.#isDisposed || id == null) return;
    this.#cache.invalidate(id);
    this.#batchers.get(this.#byId)!.detach(hashKey(id));
    const entity = this.#byId.find(this.host.store.getConfirmedState(), id);
    for (const route of this.#byIndex.values()) {
      for (const hash of entity ? route.hashesOf(entity) : []) this.#batchers.get(route)!.detach(hash);
    }
    // The followers are handed the result, a failure included.
    if (this.#followers.has(hashKey(id)) && this.#byId.canFind(id)) void this.#loadAnew(id);
  }

  /** Hands `follower` each `refresh` of this id, and makes `invalidate` one. Returns what stops it. */
  follow(id: Key, follower: Follower): () => void {
    const hash = hashKey(id);
    const followers = this.#followers.get(hash)?.all ?? new Set();
    this.#followers.set(hash, { id, all: followers.add(follower) });
    return () => {
      if (followers.delete(follower) && followers.size === 0) this.#followers.delete(hash);
    };
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#cache.dispose();
  }

  /** After a reset no request is shared with the last user's, and what is on screen is loaded for the next. */
  #startAfresh(): void {
    for (const route of [this.#byId, ...this.#byIndex.values()]) {
      const batcher: Batcher = new Batcher((batch) => void this.#run(route, batcher, batch));
      this.#batchers.set(route, batcher);
    }
    if (this.#followers.size === 0) return;
    // A screen that goes with the last user is unmounted by then, and so asks for nothing.
    setTimeout(() => {
      for (const { id } of this.#isDisposed ? [] : [...this.#followers.values()]) void this.#loadAnew(id);
    });
  }

  #read(route: Route, key: Key | undefined): Result | UnknownEntity | undefined {
    this.#checkOpen();
    if (key == null) return undefined;
    const { store } = this.host;
    const shown = route.find(store.getState(), key);
    if (!route.canFind(key)) return undefined;
    // An optimistic write has taken it away, and would do the same to whatever was loaded.
    if (!shown && route.find(store.getConfirmedState(), key)) return undefined;
    const id = shown && this.info.idOf(shown);
    if (id !== undefined) this.#cache.use(id);
    if (id !== undefined && this.#cache.isFresh(id)) return shown;
    if (route.fetch) return this.#request(route, key);
    if (id === undefined) throw this.#misuse(`cannot load by this index. Give createLoader ${route.name}.`);
    const hash = route.hash(key);
    return this.#request(this.#byId, id).then((entity) =>
      entity && route.hashesOf(entity).includes(hash) ? entity : undefined,
    );
  }

  #request(route: Route, key: Key): Result {
    return this.#batchers.get(route)!.request(copyKey(key), route.hash(key), () => this.#cache.journal.tick())
      .promise;
  }

  #loadAnew(id: Key): Result {
    this.#batchers.get(this.#byId)!.detach(hashKey(id));
    const result = this.#request(this.#byId, id);
    for (const follower of [...(this.#followers.get(hashKey(id))?.all ?? [])]) follower(result);
    return result;
  }

  async #run(route: Route, batcher: Batcher, gathering: Promise<Batch>): Promise<void> {
    const closeJournal = this.#cache.journal.open();
    const requests = [...(await gathering).values()];
    const isDropped = (): boolean => this.#batchers.get(route) !== batcher;
    try {
      const reply = await fetchAnswers(this.info, route, requests, this.#complete);
      const blockers =
        this.#isDisposed || isDropped() ? [] : this.#cache.findBlockers([...reply.answers.values()]);
      const reloaded = blockers.length > 0 ? await this.#askAbout(blockers) : [];
      if (isDropped()) {
        for (const { resolve } of requests) resolve(undefined);
      } else if (this.#isDisposed) {
        for (const { hash, resolve, reject } of requests) {
          if (reply.errors.has(hash)) reject(reply.errors.get(hash));
          else resolve(reply.answered.get(hash)?.entity);
        }
      } else {
        this.#receive(route, requests, reply, [...new Map([...reloaded, ...reply.answers]).values()]);
      }
    } catch (error) {
      for (const { reject } of requests) reject(error);
    } finally {
      closeJournal();
    }
  }

  /** Asks what has become of entities that hold a loaded entity's unique key, and that cannot be evicted. */
  async #askAbout(ids: readonly Key[]): Promise<Iterable<[unknown, Answer]>> {
    const moment = this.#cache.journal.tick();
    const questions = ids.map((key) => ({ key, hash: hashKey(key), moment }));
    // If this fails the clash remains, and is what the callers are told.
    return fetchAnswers(this.info, this.#byId, questions, this.#complete).then(
      ({ answers }) => answers,
      () => [],
    );
  }

  #receive(route: Route, requests: readonly Request[], reply: Reply, answers: readonly Answer[]): void {
    const unanswered = requests.filter(({ hash }) => !reply.answered.has(hash) && !reply.errors.has(hash));
    // An entity that could not be read may be any of those asked for, so none is taken as missing.
    const missing = route === this.#byId && reply.strayErrors.length === 0 ? unanswered : [];
    const refusals = this.#cache.store(
      answers,
      missing.map(({ key, moment }) => ({ id: key, moment })),
    );

    const untold = new Set([...refusals.values(), ...reply.strayErrors]);
    for (const request of requests) {
      const answer = reply.answered.get(request.hash);
      const error = answer ? refusals.get(answer) : (reply.errors.get(request.hash) ?? reply.strayErrors[0]);
      const entity = this.#resultOf(route, request, answer);
      // Whoever took the key in the meantime is the right result, whatever became of the answer.
      const isOvertaken = entity && this.#cache.journal.newsSince(this.info.idOf(entity), request.moment);
      untold.delete(error);
      if (error === undefined || isOvertaken) request.resolve(entity);
      else request.reject(error);
    }
    for (const error of untold) this.host.reportError(error);
    this.#cache.trim(this.#maxSize);
  }

  /** What a request comes to: the store's view, which has any newer or optimistic write in it. */
  #resultOf(
    route: Route,
    { key, hash, moment }: Request,
    answer: Answer | undefined,
  ): UnknownEntity | undefined {
    const { journal } = this.#cache;
    const shown = route.find(this.host.store.getState(), key);
    if (shown) {
      const id = this.info.idOf(shown);
      // The source no longer has it, and only a reference or the like keeps it in the store.
      const isGone = !answer && this.#cache.isLoaded(id) && !journal.newsSince(id, moment);
      return isGone ? undefined : shown;
    }
    if (!answer || this.host.store.getConfirmedState()[this.info.name]!.has(answer.id)) return undefined;
    // A newer version overtook the answer, and has been evicted since.
    const newer = journal.newsSince(answer.id, moment)?.entity;
    return newer && route.hashesOf(newer).includes(hash) ? newer : undefined;
  }

  #checkOpen(): void {
    if (this.#isDisposed) throw this.#misuse('has been disposed. Create a new one.');
  }

  #misuse(problem: string): KeyfoldError {
    return new KeyfoldError('misuse', `The loader of ${this.info.name} ${problem}`, {
      table: this.info.name,
    });
  }
}
