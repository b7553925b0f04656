import { equal } from 'node:assert/strict';
import type { Contender } from '../contenders/contender.js';
import type { Model } from '../workloads/model.js';
import { asReceived, type Row } from '../workloads/row.js';
import type { Operation } from './sampling.js';

const PAGE_SIZE = 50;
const CHUNK_LIMIT = 2000;

function totalScore(rows: readonly Row[]): number {
  let total = 0;
  for (let position = 0; position < rows.length; position++) total += rows[position]!.score;
  return total;
}

/** A question, and the total of the scores in its right answer. */
type Question<Key> = readonly [key: Key, total: number];

/** Adding up the scores uses every answer, so that the compiler cannot drop a read, and checks it. */
function reading<Key>(draw: (count: number) => Question<Key>[], answer: (key: Key) => number): Operation {
  return {
    kind: 'read',
    chunkLimit: CHUNK_LIMIT,
    prepare(count) {
      const questions = draw(count);
      const keys = asReceived(questions.map(([key]) => key));
      const expected = questions.reduce((sum, [, total]) => sum + total, 0);
      let found = 0;
      return {
        run() {
          let sum = 0;
          for (const key of keys) sum += answer(key);
          found = sum;
        },
        check: () => equal(found, expected, 'A read gave the wrong rows.'),
      };
    },
  };
}

/** Reads rows at random by their id. */
export function readById(contender: Contender, model: Model): Operation {
  return reading(
    (count) => model.drawRows(count).map((row) => [row.id, row.score]),
    (id: string) => contender.byId(id)!.score,
  );
}

/** Reads rows at random by their unique key. */
export function readBySlug(contender: Contender, model: Model): Operation {
  return reading(
    (count) => model.drawRows(count).map((row) => [row.slug, row.score]),
    (slug: string) => contender.bySlug(slug)!.score,
  );
}

/** Reads all the rows of a group, each group being as likely as another. */
export function readGroup(contender: Contender, model: Model): Operation {
  const totals = new Map<string, number>();
  for (const { group, score } of model.allRows()) totals.set(group, (totals.get(group) ?? 0) + score);
  const groups = [...totals];
  return reading(
    (count) => Array.from({ length: count }, () => groups[model.random(groups.length)]!),
    (group) => totalScore(contender.byGroup(group)),
  );
}

/** Reads a page that starts at a given key or position, somewhere in the middle fifth of the sorted index. */
export function readPage(contender: Contender, model: Model, from: 'key' | 'position'): Operation {
  const scores = Float64Array.from(model.allRows().map((row) => row.score)).sort();
  const totalAt = (start: number): number =>
    scores.subarray(start, start + PAGE_SIZE).reduce((a, b) => a + b);

  function drawQuestion(): Question<number> {
    let position = Math.floor(scores.length * 0.4) + model.random(scores.length * 0.2);
    if (from === 'position') return [position, totalAt(position)];
    while (scores[position - 1] === scores[position]) position--;
    return [scores[position]!, totalAt(position)];
  }

  return reading(
    (count) => Array.from({ length: count }, drawQuestion),
    from === 'key'
      ? (score) => totalScore(contender.pageFrom(score, PAGE_SIZE))
      : (position) => totalScore(contender.pageAt(position, PAGE_SIZE)),
  );
}
