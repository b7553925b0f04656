// A store and its model, taken through the same steps and compared after each.
import assert from 'node:assert/strict';
import { createStore, reduce, toPlain, type Tables } from 'keyfold';
import { createHistory, type History } from 'keyfold/history';
import { assertEqual, audit, checkChanges, checkContents, checkPatches } from './checks.js';
import { snapshotOf, type Plain } from './naive/reads.js';
import { areEqual, Store } from './naive/store.js';
import { emptyTables } from './naive/transaction.js';
import { reduce as reduceModel, type Body } from './naive/writes.js';
import { bodyOf, failureOf, perform, type Program, type Write } from './programs.js';
import { ask } from './queries.js';
import { definitionsOf, schemaWith, type Loose, type Rules, type Schema } from './schema.js';
import type { Step } from './steps.js';
import { Watchers } from './watchers.js';

/** A snapshot, and what the model says that it holds. */
interface Version {
  readonly snapshot: Loose;
  readonly plain: Plain;
}

const MOST_KEPT = 8;
const MOST_PENDING = 4;
const HISTORY_LIMIT = 20;

export class Trial {
  /** How often each outcome came up, to show that the steps reach them all. */
  readonly tally: Record<string, number>;
  /** The steps taken, counting a transaction as the statements of it that ran. */
  operations = 0;
  readonly #schema: Schema;
  readonly #tables: Tables;
  readonly #store: Loose;
  readonly #model: Store;
  readonly #history: History;
  readonly #watchers: Watchers;
  readonly #errors: unknown[] = [];
  readonly #commits = { visible: [] as Loose[], confirmed: [] as Loose[] };
  readonly #kept: Version[] = [];
  readonly #pending: { readonly handle: Loose; readonly body: Body }[] = [];
  /** The confirmed tables that each undo, and each redo, would bring back. */
  readonly #timeline = { undo: [] as Plain[], redo: [] as Plain[] };
  #lastCommit: Loose;
  #preview: Version | undefined;

  constructor(rules: Rules, population: readonly Write[], tally: Record<string, number> = {}) {
    const schema = (this.#schema = schemaWith(rules));
    let initial = emptyTables(schema);
    for (const write of population)
      failureOf(() => (initial = reduceModel(schema, initial, bodyOf([write]))));

    this.tally = tally;
    this.#tables = definitionsOf(schema);
    this.#model = new Store(schema, initial);
    this.#store = createStore(this.#tables, {
      initial: structuredClone(initial),
      onError: (error) => this.#errors.push(error),
    });
    this.#history = createHistory(this.#store, { limit: HISTORY_LIMIT });
    this.#watchers = new Watchers(schema, this.#store);
    this.#store.subscribe((commit: Loose) => this.#commits.visible.push(commit));
    this.#store.subscribe((commit: Loose) => this.#commits.confirmed.push(commit), { confirmed: true });
    this.#keep(this.#store.getState(), initial);
  }

  take(step: Step): void {
    const [store, model] = [this.#store, this.#model];
    const before = {
      visible: store.getState(),
      confirmed: store.getConfirmedState(),
      plain: model.confirmed,
    };
    this.operations++;
    this.#perform(step);

    for (const error of this.#errors.splice(0)) {
      failureOf(() => assert.fail(error as Error));
      this.#count('dropped on replay');
      model.dropped--;
    }
    assert.equal(
      model.dropped,
      0,
      'onError hears of each pending write that is dropped, and of nothing else',
    );
    checkContents(store.getConfirmedState(), model.confirmed, 'the confirmed entities');
    checkContents(store.getState(), model.visible, 'the visible entities');

    const confirmed = this.#checkCommit(this.#commits.confirmed, before.confirmed, store.getConfirmedState());
    this.#checkCommit(this.#commits.visible, before.visible, store.getState(), confirmed);
    this.#lastCommit = confirmed ?? this.#lastCommit;
    if (confirmed && confirmed.origin !== 'history') {
      this.#timeline.undo = [...this.#timeline.undo, before.plain].slice(-HISTORY_LIMIT);
      this.#timeline.redo = [];
    }
    assert.equal(this.#history.canUndo, this.#timeline.undo.length > 0, 'canUndo');
    assert.equal(this.#history.canRedo, this.#timeline.redo.length > 0, 'canRedo');
    this.#watchers.check(this.#preview?.snapshot ?? store.getState());
  }

  /** Checks every index and structure of the current state. */
  audit(): void {
    audit(this.#schema, this.#store.getState(), this.#model.visible);
  }

  /** Checks that no snapshot kept along the way has changed since. */
  auditKept(): void {
    for (const { snapshot, plain } of this.#kept) audit(this.#schema, snapshot, plain);
  }

  #perform(step: Step): unknown {
    const [store, model, schema] = [this.#store, this.#model, this.#schema];
    const version = 'which' in step ? this.#kept[step.which % this.#kept.length]! : this.#kept[0]!;
    switch (step.kind) {
      case 'write':
        return this.#write(step.write);
      case 'transact':
        return this.#onBoth(step.program, store.transact, (body) => model.transact(body));
      case 'optimistic':
        return this.#pending.length < MOST_PENDING && this.#startOptimistic(step.program);
      case 'confirm':
      case 'rollback':
      case 'answer':
        return this.#pending.length > 0 && this.#settle(step.which % this.#pending.length, step);
      case 'keep':
        return this.#keep(store.getState(), model.visible);
      case 'revisit':
        return audit(schema, version.snapshot, version.plain);
      case 'branch':
        return this.#branch(version, step.program);
      case 'restore':
        store.restore(version.snapshot);
        return model.restore(version.plain);
      case 'preview':
      case 'lift':
        this.#preview = step.kind === 'preview' ? version : undefined;
        return store.preview(this.#preview?.snapshot ?? null);
      case 'revert':
        if (!this.#lastCommit) return;
        store.applyPatches(this.#lastCommit.inversePatches);
        return model.restore(structuredClone(toPlain(this.#lastCommit.previous)));
      case 'undo':
      case 'redo':
        return this.#travel(step.kind);
      case 'read':
        return assertEqual(
          ask(step.query, store.tables),
          ask(step.query, snapshotOf(schema, model.visible)),
          step,
        );
      case 'watch':
        return this.#watchers.add(step.query);
    }
  }

  #write(write: Write): void {
    // Choosing ids by `store.tables` would see the pending layer, which the write itself does not.
    if (this.#pending.length > 0) {
      this.#onBoth([write], this.#store.transact, (body) => this.#model.transact(body));
      return;
    }
    const results: unknown[] = [];
    const hasCommitted = this.#expectSameEnd(
      () => results.push(perform(write, this.#store.tables)),
      () => this.#model.transact((tx) => results.push(perform(write, tx))),
    );
    if (hasCommitted) assertEqual(results[0], results[1], write);
  }

  #startOptimistic(program: Program): void {
    let handle: Loose;
    this.#onBoth(
      program,
      (body) => (handle = this.#store.optimistic(body)),
      (body) => {
        this.#model.optimistic(body);
        this.#pending.push({ handle, body });
      },
    );
  }

  #settle(place: number, step: Step): void {
    const { handle, body } = this.#pending[place]!;
    const isSettled =
      step.kind === 'answer'
        ? this.#onBoth(step.program, handle.confirm, (answer) => this.#model.transact(answer, body))
        : this.#expectSameEnd(handle[step.kind], () =>
            this.#model.transact(step.kind === 'confirm' ? body : () => {}, body),
          );
    if (isSettled) this.#pending.splice(place, 1);
  }

  #branch({ snapshot, plain }: Version, program: Program): void {
    let outcome: Loose;
    let expected!: Plain;
    // With no store, there is no way to start one transaction inside another.
    const hasCommitted = this.#onBoth(
      program.filter((statement) => !isNested(statement)),
      (body) => (outcome = reduce(snapshot, body)),
      (body) => (expected = reduceModel(this.#schema, plain, body)),
    );
    if (!hasCommitted) return;
    checkContents(outcome.state, expected, 'the branch');
    checkChanges(this.#schema, { ...outcome, previous: snapshot });
    checkPatches(this.#tables, { ...outcome, previous: snapshot });
    this.#keep(outcome.state, expected);
  }

  #travel(direction: 'undo' | 'redo'): void {
    this.#history[direction]();
    const target = this.#timeline[direction].pop();
    if (!target) return;
    this.#timeline[direction === 'undo' ? 'redo' : 'undo'].push(this.#model.confirmed);
    this.#model.restore(target);
    this.#count(direction);
  }

  /** Runs a program on both sides, compares all that it saw, and says whether it committed. */
  #onBoth(program: Program, onStore: (body: Loose) => unknown, onModel: (body: Body) => unknown): boolean {
    const logs: [unknown[], unknown[]] = [[], []];
    const hasCommitted = this.#expectSameEnd(
      () => onStore((tx: Loose) => bodyOf(program, logs[0])(tx, this.#store.transact)),
      () => onModel(bodyOf(program, logs[1])),
    );
    assertEqual(logs[0], logs[1], 'what the statements gave');
    this.operations += Math.max(logs[0].length - 1, 0);
    return hasCommitted;
  }

  #expectSameEnd(onStore: () => unknown, onModel: () => unknown): boolean {
    const [actual, expected] = [failureOf(onStore), failureOf(onModel)];
    if (!expected?.codes?.includes(actual?.code as string)) {
      assertEqual(actual?.code, expected?.code, `the outcome (${actual?.message ?? 'no error'})`);
    }
    this.#count(actual?.code ?? 'committed');
    return !actual;
  }

  #checkCommit(commits: Loose[], previous: Loose, state: Loose, checked?: Loose): Loose {
    const isChanged = !areEqual(toPlain(previous), toPlain(state));
    assert.equal(
      commits.length,
      Number(isChanged),
      'a step makes one commit if it changes anything, else none',
    );
    assert.equal(previous !== state, isChanged, 'a snapshot is replaced only by a commit');
    const commit = commits.pop();
    if (!commit) return undefined;
    assert(commit.previous === previous && commit.state === state, 'the snapshots of a commit');
    if (commit === checked) return commit;
    checkChanges(this.#schema, commit);
    checkPatches(this.#tables, commit);
    return commit;
  }

  #keep(snapshot: Loose, plain: Plain): void {
    // The first is kept for good, so that some snapshot is as old as can be.
    if (this.#kept.push({ snapshot, plain }) > MOST_KEPT) this.#kept.splice(1, 1);
  }

  #count(outcome: string): void {
    this.tally[outcome] = (this.tally[outcome] ?? 0) + 1;
  }
}

function isNested(statement: Program[number]): boolean {
  return (
    statement !== 'throw' && ('caught' in statement ? isNested(statement.caught) : 'nested' in statement)
  );
}
