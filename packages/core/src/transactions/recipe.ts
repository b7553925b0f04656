import { enableMapSet, Immer, isDraft } from 'immer';
import type { TableSpec } from '../definitions/table-spec.js';
import { KeyfoldError, misuse } from '../errors.js';
import { deepEqual } from '../values/equal.js';
import { ignoreRejection, isPlainObject, isThenable } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';

let immer: Immer | undefined;

// A private instance leaves the application's Immer settings alone. It does not freeze: the Freezer does.
function createImmer(): Immer {
  enableMapSet();
  return new Immer({ autoFreeze: false });
}

/** Runs a recipe on a draft of one entity. Drafting the table instead would copy it on every write. */
export function runRecipe(
  stored: UnknownEntity,
  recipe: (draft: unknown) => unknown,
  spec: TableSpec,
): UnknownEntity {
  const { place } = spec;
  let returned: unknown;
  let isRecipeDone = false;
  let next: UnknownEntity;
  try {
    next = (immer ??= createImmer()).produce(stored, (draft) => {
      const result = recipe(draft);
      // Drafts cannot be examined once the recipe is over.
      if (!isDraft(result)) returned = result;
      isRecipeDone = true;
    });
  } catch (cause) {
    if (!isRecipeDone) throw cause;
    const message = `A recipe left an entity of ${place.table} with a cycle, or nested too deeply. Flatten it.`;
    throw new KeyfoldError('limit', message, { ...place, cause });
  }

  refuseAsync(returned, 'A recipe');
  if (next === stored && isMeantAsEntity(returned, stored, spec)) {
    throw misuse(
      `A recipe for ${place.table} returned a new object, which would be ignored. ` +
        'Change the draft, pass the changes to update() as an object, or use set().',
      place,
    );
  }
  return next;
}

/** A frozen object with another id is most likely an entity that some other write happened to return. */
function isMeantAsEntity(returned: unknown, stored: UnknownEntity, spec: TableSpec): boolean {
  if (!isPlainObject(returned) || returned === stored) return false;
  return !Object.isFrozen(returned) || deepEqual(spec.findId(returned), spec.findId(stored));
}

/** Refuses the result of a function that should have finished its writes before returning. */
export function refuseAsync(result: unknown, what: string): void {
  if (!isThenable(result)) return;
  ignoreRejection(result);
  throw misuse(`${what} cannot be async. Await first, then write. Nothing was written.`);
}
