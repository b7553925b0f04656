import type { Contender } from '../contenders/contender.js';
import type { Model } from '../workloads/model.js';
import { asReceived, type Row, type Update } from '../workloads/row.js';
import type { Operation } from './sampling.js';

const BATCH_SIZE = 1000;

/** How far inserts or removals may take a table from its stated size before that is undone, off the clock. */
const DRIFT = 0.05;

function writing<Input>(
  model: Model,
  draw: (count: number) => Input[],
  write: (input: Input) => void,
): Operation {
  return {
    kind: 'write',
    chunkLimit: Math.min(1000, Math.ceil(model.initialSize * DRIFT)),
    prepare(count) {
      const inputs = asReceived(draw(count));
      return {
        run() {
          for (const input of inputs) write(input);
        },
      };
    },
  };
}

function restoreSize(contender: Contender, model: Model): void {
  const excess = model.size - model.initialSize;
  if (Math.abs(excess) <= model.initialSize * DRIFT) return;
  for (const id of model.drawRemovals(Math.max(0, excess))) contender.remove(id);
  const missing = asReceived(model.drawInserts(Math.max(0, -excess)));
  if (contender.insertMany) contender.insertMany(missing);
  else for (const row of missing) contender.insert(row);
}

function resizing(contender: Contender, model: Model, operation: Operation): Operation {
  return {
    ...operation,
    prepare(count) {
      restoreSize(contender, model);
      return operation.prepare(count);
    },
  };
}

function drawUpdates(model: Model, fields: 'plain' | 'keys'): (count: number) => Update[] {
  return (count) => (fields === 'plain' ? model.drawPlainUpdates(count) : model.drawKeyUpdates(count));
}

/** Updates rows at random, each in a write of its own. */
export function update(contender: Contender, model: Model, fields: 'plain' | 'keys'): Operation {
  return writing(model, drawUpdates(model, fields), ({ id, changes }) => contender.update(id, changes));
}

/** As `update`, in the recipe form, if the contender has one. */
export function updateByRecipe(
  contender: Contender,
  model: Model,
  fields: 'plain' | 'keys',
): Operation | undefined {
  if (!contender.updateByRecipe) return undefined;
  return writing(model, drawUpdates(model, fields), ({ id, changes }) =>
    contender.updateByRecipe!(id, changes),
  );
}

/** Updates all three keys of a thousand rows in one transaction. */
export function updateBatch(contender: Contender, model: Model): Operation {
  const draw = (): Update[][] => [model.drawKeyUpdates(BATCH_SIZE)];
  return { ...writing(model, draw, (updates) => contender.updateMany(updates)), chunkLimit: 1 };
}

/** Inserts new rows. */
export function insert(contender: Contender, model: Model): Operation {
  const draw = (count: number): Row[] => model.drawInserts(count);
  return resizing(
    contender,
    model,
    writing(model, draw, (row) => contender.insert(row)),
  );
}

/** Removes rows at random. */
export function remove(contender: Contender, model: Model): Operation {
  const draw = (count: number): string[] => model.drawRemovals(count);
  return resizing(
    contender,
    model,
    writing(model, draw, (id) => contender.remove(id)),
  );
}

/** Inserts every row in the middle of the table, in one group and at one score, if the contender can. */
export function insertAtOnePosition(contender: Contender, model: Model): Operation | undefined {
  if (!contender.insertAt) return undefined;
  const position = Math.floor(model.initialSize / 2);
  const [keys] = model.drawRows(1);
  const draw = (count: number): Row[] => model.drawInserts(count, keys);
  return resizing(
    contender,
    model,
    writing(model, draw, (row) => contender.insertAt!(row, position)),
  );
}

/** Takes a row out of its group and score and puts it back, which is two writes. */
export function leaveAndRejoin(contender: Contender, model: Model): Operation {
  const elsewhere = { group: 'elsewhere', score: -1 };
  return writing(
    model,
    (count) => model.drawRows(count),
    ({ id, group, score }) => {
      contender.update(id, elsewhere);
      contender.update(id, { group, score });
    },
  );
}
