import { hashOf } from '../../../core/src/keys/hash.js';
import type { RowChange } from '../../../core/src/tables/row-changes.js';
import { shallowEqual } from '../../../core/src/values/equal.js';
import type { Derivation, DerivationInfo } from '../../../core/src/watching/derivation.js';
import type { Watcher } from '../../../core/src/watching/watchers.js';
import { meter, type World } from '../running/world.js';
import type { Question } from '../spec/compile.js';
import type { Answer } from './answer.js';
import type { Router } from './router.js';
import type { Step } from './step.js';

/**
 * An answer that a store's selectors have read. It holds nothing in the store until one of them is subscribed,
 * and from then on follows each commit itself, so that they run again only if its outcome has changed.
 */
export class LiveQuery implements Derivation {
  readonly key: string;
  readonly answer: Answer;
  readonly router: Router;
  readonly watchers = new Set<Watcher>();
  /** The version of the store's state that it last followed. */
  version = 0;
  #examined = 0;
  #unseat: (() => void) | undefined;
  readonly #tokens: readonly unknown[];
  readonly #question: Question;

  constructor(key: string, tokens: readonly unknown[], answer: Answer, router: Router, question: Question) {
    this.key = key;
    this.#tokens = tokens;
    this.answer = answer;
    this.router = router;
    this.#question = question;
  }

  /** Whether it is being kept up to date, and is what these tokens ask. */
  isAskedBy(tokens: readonly unknown[]): boolean {
    return !!this.#unseat && shallowEqual(tokens, this.#tokens);
  }

  addWatcher(watcher: Watcher): void {
    this.watchers.add(watcher);
    if (this.#unseat) return;
    // The selector has only just run, so the answer is true of what the store shows.
    this.answer.at = this.router.watchers;
    this.version = this.router.watchers.version;
    this.#unseat = this.router.seat(this);
  }

  removeWatcher(watcher: Watcher): void {
    if (!this.watchers.delete(watcher) || this.watchers.size > 0) return;
    this.#unseat!();
    this.#unseat = undefined;
    this.answer.at = this.answer.tables;
    this.answer.hasSlept = true;
  }

  /** Follows the latest commit, and says whether the selectors must run again. */
  advance(from: World['tables'], changesIn: Step['changesIn']): boolean {
    const { answer } = this;
    const { version, shown } = this.router.watchers;
    const { outcome } = answer.parts;
    const { examined } = meter;
    answer.hasSlept ||= this.version < version - 1;
    this.version = version;
    try {
      answer.advance(from, shown.tables, changesIn);
    } catch {
      // A commit must not fail halfway. The selectors ask again, and meet the error themselves.
      return true;
    }
    this.#examined = meter.examined - examined;
    return answer.parts.outcome !== outcome;
  }

  /** Whether an entity of its table is one of the rows. */
  shows({ id, after }: RowChange): boolean {
    const { answer } = this;
    const key = answer.query.groupKey?.(answer, after!) ?? null;
    return !!answer.parts.all.get(hashOf(key))?.group?.rows.has(id);
  }

  describe(): DerivationInfo {
    const { outcome = [] } = this.answer.parts;
    return {
      ...this.#question,
      kind: 'by' in this.#question ? 'groupBy' : 'query',
      key: this.key,
      watchers: this.watchers.size,
      size: 'size' in outcome ? outcome.size : outcome.length,
      examined: this.version === this.router.watchers.version ? this.#examined : 0,
    };
  }
}
