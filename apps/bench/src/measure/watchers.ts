import { equal, ok } from 'node:assert/strict';
import type { Contender } from '../contenders/contender.js';
import type { Model } from '../workloads/model.js';
import type { Row } from '../workloads/row.js';

/**
 * Adds watchers that no drawn write concerns: half on ranges, a quarter on ids and a quarter on unique keys.
 * The function returned checks that they were idle, and then that they were listening.
 */
export function addIdleWatchers(contender: Contender, model: Model, count: number): () => void {
  const calls = { id: 0, slug: 0, range: 0 };
  const drawQuietRow = (): Row => model.quietRows[model.random(model.quietRows.length)]!;
  const probe = drawQuietRow();

  for (let added = 0; added < count; added += 4) {
    const isProbe = added === 0;
    const { id, slug } = isProbe ? probe : drawQuietRow();
    contender.watchId(id, () => calls.id++);
    contender.watchSlug(slug, () => calls.slug++);
    contender.watchRange(model.drawQuietRange(), () => calls.range++);
    contender.watchRange(
      isProbe ? { low: probe.score, high: probe.score + 1 } : model.drawQuietRange(),
      () => calls.range++,
    );
  }

  return () => {
    equal(calls.id + calls.slug + calls.range, 0, 'An idle watcher was called.');
    contender.update(probe.id, { slug: 'renamed' });
    for (const [kind, called] of Object.entries(calls)) ok(called > 0, `A ${kind} watcher missed a write.`);
  };
}
