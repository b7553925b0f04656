// From a question to its answer: one that is being kept live, one that someone still holds, or a new one.
import { EVERYTHING, type TableSource } from '../../core/src/reading/reader.js';
import type { TableData } from '../../core/src/tables/table-data.js';
import type { Tracker } from '../../core/src/watching/tracker.js';
import { Answer } from './live/answer.js';
import { LiveQuery } from './live/live-query.js';
import type { Outcome } from './live/parts.js';
import { Recent } from './live/recent.js';
import { asking } from './live/result.js';
import { Router } from './live/router.js';
import { catalogOf, sourcesIn } from './snapshots.js';
import { compile, type Question } from './spec/compile.js';
import { fingerprint, identityOf, tokensOf } from './spec/fingerprint.js';

/** What an answer weighs apart from its entries, in entries. */
const OVERHEAD = 100;

const recent = /* @__PURE__ */ new Recent<Answer>();
let givings = 0;

export function ask(state: unknown, question: Question): Outcome {
  const sources = sourcesIn(state);
  const tracker = trackerOf(sources);
  const router = tracker && Router.of(tracker.watchers!);
  // A selector that runs again nearly always asks what it asked before, and comparing is quicker than naming.
  const tokens = tokensOf(question);
  const expected = tracker?.expectedDerivation();
  let live = expected instanceof LiveQuery && expected.isAskedBy(tokens) ? expected : undefined;
  const key = live?.key ?? fingerprint(question);
  live ??= router?.queries.get(key);

  if (!live?.answer.parts.outcome) {
    const tables = sources.map((source) => source.take());
    let answer: Answer | undefined;
    try {
      answer = answerFor(key, question, tables, router);
    } finally {
      // With no answer to follow, or no one store to follow, any change to the tables may matter.
      if (!answer || !router) {
        sources.forEach(({ reader, spec }, position) => {
          if (!answer || answer.scopes.some((scope) => scope.table === position))
            reader?.readAll(spec, EVERYTHING);
        });
      }
    }
    if (!router) return give(answer);
    live = answer.claim ??= new LiveQuery(key, tokens, answer, router, question);
  }

  const outcome = give(live.answer);
  asking.tracker = tracker!;
  tracker!.readDerivation(live);
  tracker!.handedOut(outcome);
  return outcome;
}

function give(answer: Answer): Outcome {
  answer.lastGiven = ++givings;
  return answer.parts.outcome!;
}

/** The run of a selector, if these are the very tables that its store shows. */
function trackerOf(sources: readonly TableSource[]): Tracker | undefined {
  const tracker = sources[0]!.reader as Tracker | undefined;
  const shown = tracker?.watchers?.shown.tables;
  const isShown =
    shown?.length === sources.length &&
    sources.every((source, position) => source.reader === tracker && source.peek() === shown[position]);
  return isShown ? tracker : undefined;
}

/** An answer that is true of the tables. For a store, it is one that no other store has claimed. */
function answerFor(key: string, question: Question, tables: readonly TableData[], router?: Router): Answer {
  const catalog = catalogOf(tables);
  // One of each kind is kept, so that asking of a transaction or an old snapshot does not displace a store's.
  const [own, other] = (router ? ['claimed', 'free'] : ['free', 'claimed']).map(
    (kind) => kind + identityOf(catalog) + key,
  ) as [string, string];
  const known = [recent.get(own), recent.get(other)].filter((answer) => answer !== undefined);
  // The caller most likely holds the rows that were given last, so those are the ones to keep the same.
  if (!router) known.sort((a, b) => b.lastGiven - a.lastGiven);
  const nearest =
    known.find((answer) => answer.isAt(tables) && (router || answer.claim?.watchers.size !== 0)) ?? known[0];
  if (!router && nearest?.isAt(tables)) return nearest;

  const claim = nearest?.claim;
  const isMovable = nearest && claim?.router === router && !claim?.watchers.size;
  // A copy shares the results of its original, by which one store could keep another alive.
  const original = router && claim && claim.router !== router ? undefined : nearest;
  const answer = isMovable
    ? nearest
    : new Answer(nearest?.query ?? compile(catalog, question), original?.tables ?? tables, original);
  answer.moveTo(tables);
  if (!isMovable) recent.set(own, answer, OVERHEAD + answer.parts.entryCount());
  return answer;
}
