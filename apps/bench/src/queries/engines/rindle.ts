import { readFile } from 'node:fs/promises';
import {
  boolean,
  createSchema,
  createWasmStore,
  exists,
  ilike,
  initWasm,
  ne,
  number,
  string,
  table,
  type ArrayView,
} from '@rindle/wasm';
import { asking, PAGE, type Asking, type Engine } from '../engine.js';
import { WORD, type Tracker } from '../tracker.js';

const issues = table('issues')
  .columns({
    id: string(),
    title: string(),
    status: string(),
    priority: number(),
    points: number(),
    assigneeId: string(),
    updatedAt: number(),
  })
  .primaryKey('id');
const comments = table('comments')
  .columns({ id: string(), issueId: string(), flagged: boolean() })
  .primaryKey('id');

function watched<Row>(
  ask: (unlike: number, owner: string) => { materialize(): ArrayView<Row> },
  cells: (row: Row) => unknown[],
): Asking {
  return asking((unlike, heard, owner) => {
    const view = ask(unlike, owner).materialize();
    // Its listener is handed the finished array, so there is nothing more to read.
    view.subscribe(heard);
    return { rows: () => view.data, stop: () => view.destroy() };
  }, cells);
}

/** Rindle, which builds its own indexes. It can neither sort nor group by a joined field, and has no sums. */
export async function load(tracker: Tracker): Promise<Engine> {
  // This module is bundled, so the package cannot find its own WebAssembly.
  const entry = import.meta.resolve('@rindle/wasm');
  await initWasm(await readFile(new URL('../pkg/rindle_bg.wasm', entry)));
  const store = await createWasmStore(createSchema({ tables: [issues, comments] }));
  await store.write((tx) => {
    for (const row of tracker.issues) tx.add('issues', row);
    for (const row of tracker.comments) tx.add('comments', row);
  });

  const all = (unlike: number) => store.query.issues.where.points(ne(unlike));
  const newest = (unlike: number) => all(unlike).where.status('open').orderBy('updatedAt', 'desc');
  return {
    // The promise is only a wrapper: the write and its listeners have run when it is returned.
    write: ({ table, before, after }) => store.write((tx) => tx.edit(table, before as never, after as never)),
    questions: {
      text: watched(
        (unlike) => all(unlike).where.title(ilike(`%${WORD}%`)),
        (row) => [row.id, row.title],
      ),
      some: watched(
        (unlike) =>
          all(unlike)
            .where(
              exists(comments, { parent: ['id'], child: ['issueId'] }, (each) => each.where.flagged(true)),
            )
            .countAs('count', comments, { parent: ['id'], child: ['issueId'] }),
        (row) => [row.id, row.count],
      ),
      latest: watched(
        (unlike) => newest(unlike).limit(PAGE),
        (row) => [row.id, row.points],
      ),
      owners: watched(
        (unlike, owner) => newest(unlike).where.assigneeId(owner),
        (row) => [row.id, row.points],
      ),
    },
  };
}
