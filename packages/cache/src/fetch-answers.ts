import { KeyfoldError } from 'keyfold';
import { hashKey, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import type { Request } from './batcher.js';
import { copyKey } from './keys.js';
import type { Answer } from './plan.js';
import type { Route } from './route.js';

/** What is asked of a source. */
export type Question = Pick<Request, 'key' | 'hash' | 'moment'>;

/** What one call of `load` or `loadBy` brought. */
export interface Reply {
  /** The valid entities by the hash of their id, whether asked for or not. */
  readonly answers: ReadonlyMap<unknown, Answer>;
  /** The answer to each question that has one, by the question's hash. */
  readonly answered: ReadonlyMap<unknown, Answer>;
  /** The error of each question whose entity is invalid, by the question's hash. */
  readonly errors: ReadonlyMap<unknown, unknown>;
  /** The errors of entities too broken to tell which question they answer. */
  readonly strayErrors: readonly unknown[];
}

/** Calls a route's source and checks each entity on its own. Rejects only if the call as a whole fails. */
export async function fetchAnswers(
  info: TableInfo,
  route: Route,
  questions: readonly Question[],
  complete: (value: unknown) => unknown,
): Promise<Reply> {
  const { fetch } = route;
  const found: unknown = await fetch!(questions.map(({ key }) => copyKey(key)));
  if (typeof found !== 'object' || found === null || !(Symbol.iterator in found)) {
    const message = `${route.name} of ${info.name} must resolve to an array of the entities found, even if it is empty.`;
    throw new KeyfoldError('misuse', message, { table: info.name });
  }

  const moments = new Map(questions.map(({ hash, moment }) => [hash, moment]));
  const earliest = questions.reduce((least, { moment }) => Math.min(least, moment), Infinity);
  const askedFor = (entity: UnknownEntity): unknown[] =>
    route.hashesOf(entity).filter((hash) => moments.has(hash));
  const answers = new Map<unknown, Answer>();
  const errors = new Map<unknown, unknown>();
  const strayErrors: unknown[] = [];

  for (const value of found as Iterable<unknown>) {
    if (value == null) continue;
    try {
      const entity = info.admit(complete(value));
      const id = info.idOf(entity);
      const moment = askedFor(entity).reduce<number>(
        (most, hash) => Math.max(most, moments.get(hash)!),
        earliest,
      );
      answers.set(hashKey(id), { id, entity, moment });
    } catch (error) {
      const hashes = attempt(() => askedFor(value as UnknownEntity)) ?? [];
      for (const hash of hashes) errors.set(hash, error);
      if (hashes.length === 0) strayErrors.push(error);
    }
  }

  const answered = new Map<unknown, Answer>();
  for (const answer of answers.values()) {
    for (const hash of askedFor(answer.entity)) if (!answered.has(hash)) answered.set(hash, answer);
  }
  return { answers, answered, errors, strayErrors };
}

function attempt<Result>(run: () => Result): Result | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}
