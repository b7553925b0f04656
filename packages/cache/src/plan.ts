import type { Key, Snapshot } from 'keyfold';
import {
  hashKey,
  type IndexInfo,
  type TableInfo,
  type UnknownEntity,
  type UnknownTables,
} from 'keyfold/extend';

/** A loaded entity that has passed the table's schema. */
export interface Answer {
  readonly id: Key;
  readonly entity: UnknownEntity;
  /** When it was asked for. */
  readonly moment: number;
}

/** How the answers of one batch can be stored. */
export interface Plan {
  /** These can be written together, which lets them swap keys and refer to each other. */
  readonly accepted: readonly Answer[];
  /** These would break a constraint, and take the whole transaction with them. */
  readonly refused: readonly Answer[];
  /** The stored entities that have to make way, because an accepted one now has their unique key. */
  readonly displaced: readonly Key[];
}

/**
 * Sorts answers with distinct ids into those that fit the state and those that do not. Trying to write them
 * would tell of one misfit at a time, at a cost quadratic in the batch. This is linear.
 */
export function planWrites(
  info: TableInfo,
  state: Snapshot<UnknownTables>,
  answers: readonly Answer[],
  entityOf: (answer: Answer) => UnknownEntity,
  canDisplace: (holder: Key, answer: Answer) => boolean,
): Plan {
  const byId = new Map(answers.map((answer) => [hashKey(answer.id), answer]));
  const refused = new Set<Answer>();
  /** For each answer, those that fit only if it is written too. */
  const dependents = new Map<Answer, Answer[]>();
  const displacements: { readonly holder: Key; readonly answer: Answer }[] = [];
  const targets = new Set<unknown>();

  function dependOn(needed: Answer, answer: Answer): void {
    const others = dependents.get(needed);
    if (others) others.push(answer);
    else dependents.set(needed, [answer]);
  }

  function checkReferences(index: IndexInfo, table: string): void {
    for (const answer of answers) {
      for (const target of index.targetsOf(entityOf(answer))) {
        const loaded = table === info.name ? byId.get(hashKey(target)) : undefined;
        if (table === info.name) targets.add(hashKey(target));
        if (state[table]!.has(target)) continue;
        if (loaded) dependOn(loaded, answer);
        else refused.add(answer);
      }
    }
  }

  function checkKeys(index: IndexInfo): void {
    const claims = answers.flatMap((answer) =>
      index
        .keysOf(entityOf(answer))
        .map((key) => ({ answer, key, holder: holderOf(index, state, info, key) })),
    );
    // A key stays with its holder if that still has it. Otherwise it goes to the first answer that wants it.
    const kept = claims.filter(
      ({ answer, holder }) => holder !== undefined && byId.get(hashKey(holder)) === answer,
    );
    const owners = new Map(kept.map(({ answer, key }) => [hashKey(key), answer]));
    for (const { answer, key, holder } of claims) {
      const owner = owners.get(hashKey(key));
      if (owner === answer || refused.has(answer)) continue;
      if (owner) {
        refused.add(answer);
        continue;
      }
      owners.set(hashKey(key), answer);
      if (holder === undefined) continue;
      const reloaded = byId.get(hashKey(holder));
      if (reloaded) dependOn(reloaded, answer);
      else if (!targets.has(hashKey(holder)) && canDisplace(holder, answer))
        displacements.push({ holder, answer });
      else refused.add(answer);
    }
  }

  for (const index of info.indexes)
    if (index.options.references && !index.options.loose) checkReferences(index, index.options.references);
  for (const index of info.indexes) if (index.unique) checkKeys(index);
  // A Set's iterator also visits what is added on the way, so this follows chains of any length.
  for (const answer of refused) for (const dependent of dependents.get(answer) ?? []) refused.add(dependent);

  return {
    accepted: answers.filter((answer) => !refused.has(answer)),
    refused: [...refused],
    displaced: displacements.filter(({ answer }) => !refused.has(answer)).map(({ holder }) => holder),
  };
}

function holderOf(
  index: IndexInfo,
  state: Snapshot<UnknownTables>,
  info: TableInfo,
  key: Key,
): Key | undefined {
  const holder = state[info.name]!.by[index.name]!.get(key) as UnknownEntity | undefined;
  return holder && info.idOf(holder);
}
