// Keeping the memos of `running/nested.ts` true as the world moves on. Testing an entity may read the memos of
// scopes beyond its own, so entities leave nearest first and enter farthest first.
import { hashOf } from '../../../core/src/keys/hash.js';
import { FEW } from '../running/nested.js';
import { keysHeld, referrers, sizeOf } from '../running/related.js';
import { meter } from '../running/world.js';
import type { Scope } from '../spec/scope.js';
import type { Changes, Step, Trail } from './step.js';

export function carryMemos(trail: Trail, step: Step): void {
  for (let place = trail.length - 1; place >= 0; place--) adjust(...trail[place]!, step, false);
  for (const [scope, changes] of trail) adjust(scope, changes, step, true);
}

function adjust({ filter, route }: Scope, changes: Changes, step: Step, isEntering: boolean): void {
  const world = isEntering ? step.to : step.from;
  const memos = filter && world.memos!.get(filter);
  if (!memos) return;
  const relation = route.at(-1)!;
  for (const change of changes) {
    const entity = isEntering ? change.after : change.before;
    if (!entity) continue;
    meter.examined++;
    const isMatch = filter.test(world, entity);
    for (const key of keysHeld(world, relation, entity)) {
      const memo = memos.get(hashOf(key));
      if (!memo) continue;
      if (isEntering) {
        if (isMatch) memo.add(world, entity, change.afterSlot!);
      } else if (sizeOf(referrers(step.to, relation, key)) <= FEW) {
        // It is no longer needed. This is also how the memo of a removed parent goes.
        memos.delete(hashOf(key));
      } else if (isMatch) {
        memo.remove(world, entity, change.beforeSlot!);
      }
    }
  }
}
