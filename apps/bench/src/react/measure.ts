import type { Contender } from '../contenders/contender.js';
import { createRandom } from '../workloads/random.js';
import { asReceived, type Row, type Update } from '../workloads/row.js';
import { mountList, textOf, type Binding } from './list.js';

/** What the driver gives a page. */
export interface PageJob {
  readonly rows: readonly Row[];
  readonly samples: number;
}

/** The writes that are timed. */
export type Scenario = 'edit' | 'editMany' | 'reorder';

/** For each write of a scenario: the milliseconds until React's last commit, and the components in them. */
export type PageResults = Record<Scenario, { readonly time: number; readonly components: number }[]>;

const MANY = 100;
const PATIENCE = 10_000;

/** Resolves once the browser has drawn a frame, so that no write competes with the drawing of the last. */
function nextFrame(): Promise<void> {
  return new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
}

/** Waits until the page shows these rows, each between neighbours of the right scores. */
async function untilShown(changed: readonly Row[], rows: ReadonlyMap<string, Row>): Promise<void> {
  function isShown(row: Row): boolean {
    const item = document.getElementById(row.id);
    const scoreOf = (neighbour: Element | null): number => rows.get(neighbour?.id ?? row.id)!.score;
    return (
      item?.textContent === textOf(row) &&
      scoreOf(item.previousElementSibling) <= row.score &&
      scoreOf(item.nextElementSibling) >= row.score
    );
  }

  const deadline = performance.now() + PATIENCE;
  do {
    if (performance.now() > deadline) throw new Error('The page does not show what was written.');
    await nextFrame();
  } while (!changed.every(isShown));
}

function write(contender: Contender, updates: readonly Update[]): void {
  if (updates.length === 1) contender.update(updates[0]!.id, updates[0]!.changes);
  else contender.updateMany(updates);
}

/** The milliseconds to make a store of the rows. It is for a page that has run nothing else. */
export function timeLoad(bind: (rows: Row[]) => Binding, rows: readonly Row[]): number {
  const received = asReceived([...rows]);
  const start = performance.now();
  bind(received);
  return performance.now() - start;
}

/** Mounts the list and times each scenario. The first third of the writes warm it up, and are left out. */
export async function measureList(bind: (rows: Row[]) => Binding, job: PageJob): Promise<PageResults> {
  const rows = new Map(job.rows.map((row) => [row.id, row]));
  const random = createRandom(41_017);
  const binding = bind(asReceived([...job.rows]));
  const commits = mountList(binding, document.getElementById('root')!);
  await untilShown(job.rows, rows);

  function drawRows(count: number): Row[] {
    const start = random(job.rows.length - count);
    return job.rows.slice(start, start + count).map(({ id }) => rows.get(id)!);
  }

  const visit = ({ id, visits }: Row): Update => ({ id, changes: { visits: visits + 1 } });
  const rescore = ({ id }: Row): Update => ({
    id,
    changes: { score: job.rows[random(job.rows.length)]!.score + 1 },
  });

  async function time(draw: () => Update[]): Promise<PageResults[Scenario]> {
    const timings: PageResults[Scenario] = [];
    while (timings.length < job.samples * 1.5) {
      const updates = draw();
      const changed = updates.map(({ id, changes }) => ({ ...rows.get(id)!, ...changes }));
      for (const row of changed) rows.set(row.id, row);
      commits.components = 0;
      const start = performance.now();
      write(binding.contender, updates);
      await untilShown(changed, rows);
      timings.push({ time: commits.latest - start, components: commits.components });
    }
    return timings.slice(-job.samples);
  }

  const results = {
    edit: await time(() => drawRows(1).map(visit)),
    editMany: await time(() => drawRows(MANY).map(visit)),
    reorder: await time(() => drawRows(1).map(rescore)),
  };
  await untilShown([...rows.values()], rows);
  return results;
}
