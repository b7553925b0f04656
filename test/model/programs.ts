// Random transactions. The model has Keyfold's interface, so one interpreter runs them on both.
import fc from 'fast-check';
import type { Body } from './naive/writes.js';
import { ask, query, sliceOf, type Query } from './queries.js';
import type { Loose } from './schema.js';
import { changesIn, entityIn, idIn, inAnyTable, resolve, weighted } from './values.js';

/** One call of a write method, or of one of `COMPOSITE_WRITES`. */
export interface Write {
  readonly table: string;
  readonly method: string;
  readonly args: readonly Loose[];
}

export type Statement =
  | Write
  | { readonly read: Query }
  /** Takes a slice now, and reads it when the transaction's other statements have run. */
  | { readonly hold: Query }
  | { readonly nested: Program }
  | { readonly caught: Statement }
  | 'throw';

export type Program = readonly Statement[];

/** What a program throws of its own accord. */
export class Abort extends Error {
  readonly code = 'aborted';
}

const keepScore = (stored: Loose, entity: Loose) => ({ ...entity, score: stored.score });

const COMPOSITE_WRITES: Readonly<Record<string, (table: Loose, ...args: Loose[]) => unknown>> = {
  assign: (table, id, changes) => table.update(id, (draft: Loose) => void Object.assign(draft, changes)),
  editNotes: (table, id, place) =>
    table.update(id, (draft: Loose) => {
      const list = ((draft.notes ??= {}).list ??= []);
      if (place < list.length) list.splice(place, 1);
      else list.unshift({ n: place });
      delete draft.notes.deep;
    }),
  abortRecipe: (table, id, changes) =>
    table.update(id, (draft: Loose) => {
      Object.assign(draft, changes);
      throw new Abort();
    }),
  upsertMerging: (table, entity) => table.upsert(entity, keepScore),
  upsertManyMerging: (table, entities) => table.upsertMany(entities, keepScore),
  rewriteEqual: (table, id) => table.has(id) && table.set(structuredClone(table.get(id))),
  removeAndAdd: (table, id, at) => table.has(id) && table.add(structuredClone(table.remove(id)), { at }),
  swapFields(table, id, otherId, field) {
    const [value, otherValue] = [table.get(id)?.[field], table.get(otherId)?.[field]];
    table.update(id, { [field]: otherValue });
    table.update(otherId, { [field]: value });
  },
  // Each round halves the gap between two neighbours, until their labels must be spread out.
  crowd(table, id, otherId, position) {
    for (let round = 0; round < 56; round++) table.move(round % 2 ? id : otherId, position);
  },
  reload(table, skip, isReversed, extra) {
    const kept = structuredClone(table.toArray()).toSpliced(skip, 1);
    table.setAll([...(isReversed ? kept.reverse() : kept), ...extra]);
  },
  refill(table, method, extra) {
    const entities = structuredClone(table.toArray());
    table.clear();
    table[method]([...entities, ...extra]);
  },
};

/** A program as a transaction's function. It appends what each statement gave or threw to `log`. */
export function bodyOf(program: Program, log: unknown[] = []): Body {
  return (tx, nest) => {
    const held: Loose[] = [];
    for (const statement of program) run(statement);
    for (const slice of held) log.push(slice.toArray(), slice.stats('score'));

    function run(statement: Statement): void {
      if (statement === 'throw') throw new Abort();
      else if ('read' in statement) log.push(ask(statement.read, tx));
      else if ('hold' in statement) held.push(ask(statement.hold, tx).slice());
      else if ('caught' in statement) log.push(failureOf(() => run(statement.caught))?.code);
      else if (!('nested' in statement)) log.push(perform(statement, tx));
      else if (nest) nest((inner) => bodyOf(statement.nested, log)(inner, nest));
    }
  };
}

export function perform({ table, method, args }: Write, tx: Loose): unknown {
  const values = resolve(args, tx);
  const composite = COMPOSITE_WRITES[method];
  return composite ? composite(tx[table], ...values) : tx[table][method](...values);
}

/** The error that `run` throws on purpose, if any. One without a code is a fault, and is thrown on. */
export function failureOf(run: () => unknown): (Error & { code: string; codes?: string[] }) | undefined {
  try {
    run();
  } catch (error) {
    if (!['KeyfoldError', 'Error'].includes((error as Error).name) || !(error as Loose).code) throw error;
    return error as Loose;
  }
}

const position = weighted([2, fc.constantFrom(0, 1, 1, -1)], [1, fc.integer({ min: -6, max: 14 })]);
const onConflict = fc.constantFrom(undefined, 'ignore', 'replace');
const several = <T>(element: fc.Arbitrary<T>, maxLength = 6) => fc.array(element, { maxLength });

function writesTo(table: string) {
  const write = (method: string, ...args: fc.Arbitrary<Loose>[]): fc.Arbitrary<Write> =>
    fc.tuple(...args).map((values) => ({ table, method, args: values }));
  const id = idIn(table, 'present');
  const fresh = entityIn(table, 'absent');
  const entity = fc.oneof(fresh, entityIn(table, 'present'));
  const entities = several(entityIn(table, 'any'));
  const changes = changesIn(table);

  const single = weighted(
    [8, write('add', fresh)],
    [6, write('add', fresh, fc.record({ at: position }))],
    [4, write('add', entity, fc.record({ at: fc.option(position, { nil: undefined }), onConflict }))],
    [2, write('getOrAdd', entity)],
    [3, write('set', entity)],
    [12, write('update', id, changes)],
    [1, write('update', id, entity)],
    [3, write('assign', id, changes)],
    [3, write('editNotes', id, fc.nat(3))],
    [1, write('abortRecipe', id, changes)],
    [2, write('upsert', entity)],
    [1, write('upsertMerging', entity)],
    [1, write('rewriteEqual', id)],
    [6, write('remove', id)],
    [4, write('rekey', id, idIn(table, 'absent'))],
    [7, write('move', id, position)],
    [3, write('addMany', entities, fc.record({ onConflict }))],
    [1, write('setMany', entities)],
    [1, write('upsertMany', entities)],
    [1, write('upsertManyMerging', entities)],
    [1, write('removeMany', several(id, 3))],
    [1, write('reload', fc.nat(20), fc.boolean(), several(fresh, 1))],
  );
  const inSeveralSteps = weighted(
    [4, write('removeAndAdd', id, position)],
    [4, write('swapFields', id, id, fc.constantFrom('email', 'aliases', 'code', 'score'))],
    [2, write('crowd', id, id, fc.constantFrom(1, 2))],
    [3, write('refill', fc.constantFrom('addMany', 'setMany', 'upsertMany'), several(entity, 1))],
    [1, fc.oneof(write('clear'), write('setAll', entities))],
  );
  return { single, inSeveralSteps };
}

/** A write that is one call, and so one transaction on `store.tables`. */
export const singleWrite: fc.Arbitrary<Write> = inAnyTable((table) => writesTo(table).single);

const simpleStatement = weighted<Statement>(
  [20, singleWrite],
  [3, inAnyTable((table) => writesTo(table).inSeveralSteps)],
  [3, fc.record({ read: query })],
  [1, fc.record({ hold: inAnyTable((table) => sliceOf(table).map((calls) => ({ table, calls }))) })],
);

function programOfDepth(depth: number): fc.Arbitrary<Program> {
  const statements: [number, fc.Arbitrary<Statement>][] = [
    [24, simpleStatement],
    [12, fc.record({ caught: simpleStatement })],
    [depth === 2 ? 1 : 6, fc.constant('throw')],
  ];
  if (depth > 0) {
    const nested = fc.record({ nested: programOfDepth(depth - 1) });
    statements.push([1, nested], [5, fc.record({ caught: nested })]);
  }
  return fc.array(weighted(...statements), { minLength: 1, maxLength: 5 });
}

export const program: fc.Arbitrary<Program> = programOfDepth(2);

/** Adds that fill the tables, parents first. */
export const population: fc.Arbitrary<Write[]> = fc
  .tuple(
    ...Object.entries({ teams: 6, users: 28, members: 12, tasks: 6 }).map(([table, maxLength]) =>
      fc.array(
        entityIn(table, 'absent').map((entity) => ({ table, method: 'getOrAdd', args: [entity] })),
        { maxLength, size: 'max' },
      ),
    ),
  )
  .map((writes) => writes.flat());
