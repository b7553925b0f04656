import { deepEqual, equal, ok } from 'node:assert/strict';
import type { Contender } from '../contenders/contender.js';
import type { Model } from '../workloads/model.js';
import type { Row } from '../workloads/row.js';

const GROUPS_CHECKED = 20;

/** A row as text, without whatever fields a store adds of its own. */
function describe(row: Row | undefined): string {
  return row ? [row.id, row.slug, row.group, row.score, row.name, row.visits].join('|') : 'nothing';
}

/** Checks that the latest writes show under their id and unique key, and that their old keys are free. */
export function checkLatestWrites(contender: Contender, model: Model): void {
  for (const { before, after } of model.latestWrites) {
    const { id } = (before ?? after)!;
    equal(describe(contender.byId(id)), describe(after), `${id} is wrong after a write.`);
    if (after) equal(describe(contender.bySlug(after.slug)), describe(after), `${after.slug} is misfiled.`);
    if (before && before.slug !== after?.slug) {
      equal(describe(contender.bySlug(before.slug)), 'nothing', `${before.slug} is still filed.`);
    }
  }
}

/** Checks the whole sorted index, and the groups that the latest writes left and joined. O(n). */
export function checkIndexes(contender: Contender, model: Model): void {
  const rows = model.allRows();
  const ranked = contender.pageAt(0, rows.length + 1);
  equal(ranked.length, rows.length, 'The sorted index has the wrong number of rows.');
  ok(
    ranked.every((row, at) => at === 0 || ranked[at - 1]!.score <= row.score),
    'The sorted index is out of order.',
  );
  for (const field of ['score', 'visits'] as const) {
    const total = (list: readonly Row[]): number => list.reduce((sum, row) => sum + row[field], 0);
    equal(total(ranked), total(rows), `The sorted index holds rows with the wrong ${field}.`);
  }

  const written = model.latestWrites
    .flatMap(({ before, after }) => [before, after])
    .filter((row) => row !== undefined);
  const groups = new Set([...written.slice(-GROUPS_CHECKED), ...model.drawRows(1)].map((row) => row.group));
  const members = rows.filter((row) => groups.has(row.group));
  const found = [...groups].flatMap((group) => contender.byGroup(group));
  deepEqual(idsOf(found), idsOf(members), 'A group has the wrong rows.');
}

function idsOf(rows: readonly Row[]): string[] {
  return rows.map((row) => row.id).sort();
}

/** A freshly loaded contender's answers to fixed questions, for comparing with those of the others. */
export function answersOf(contender: Contender, rows: readonly Row[]): string[] {
  const asked = [0, 0.25, 0.5, 0.75].map((fraction) => rows[Math.floor(rows.length * fraction)]!);
  return [
    ...asked.map((row) => describe(contender.byId(row.id))),
    ...asked.map((row) => describe(contender.bySlug(row.slug))),
    idsOf(contender.byGroup(asked[0]!.group)).join(),
    contender
      .pageFrom(asked[0]!.score, 50)
      .map((row) => row.score)
      .join(),
  ];
}
