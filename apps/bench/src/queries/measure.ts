// Runs in a process of its own for each engine and size.
import { collectGarbage } from '../harness/heap.js';
import { sample, type Effort } from '../measure/sampling.js';
import type { Asking, Engine, Live, Load, QuestionName } from './engine.js';
import { editsOutsideWindow, questionsOver, type Question } from './questions.js';
import { generateTracker, type Edit, type Tracker } from './tracker.js';

/** What is timed: a question's first run or its update, or a write that changes no watched result. */
export type Step = `${QuestionName} ${'first' | 'update'}` | 'outside' | 'unwatched';

/** Samples, in milliseconds. */
export type Timings = Partial<Record<Step, readonly number[]>>;

/** What one process measures. */
export interface Job {
  readonly moduleUrl: string;
  readonly size: number;
  readonly questions: readonly QuestionName[];
  readonly effort: Effort;
}

const WARM_UP_SIZE = 2000;
/** Milliseconds. Building an index is a small part of a first run this long, so it is kept, and not repeated. */
const LONG_RUN = 2000;
const CHECKED_CHUNK = 2048;

/** Goes through the job on a small tracker, unrecorded, and then on the real one. */
export async function warmUpAndMeasure(job: Job, onStep: (step: Step) => void): Promise<Timings> {
  const { load } = (await import(/* @vite-ignore */ job.moduleUrl)) as { load: Load };
  await measure(load, { ...job, size: WARM_UP_SIZE, effort: { ...job.effort, samples: 1 } }, () => {});
  return measure(load, job, onStep);
}

/** Times each question that the engine can express, and throws at a wrong answer. */
export async function measure(
  load: Load,
  { size, questions: names, effort }: Omit<Job, 'moduleUrl'>,
  onStep: (step: Step) => void,
): Promise<Timings> {
  const tracker = generateTracker(size);
  const engine = await load(generateTracker(size));
  const questions = questionsOver(tracker);
  const timings: Timings = {};

  async function record(step: Step, take: () => Promise<readonly number[]>): Promise<void> {
    await onStep(step);
    timings[step] = await take().catch((cause: unknown) => {
      throw new Error(`Failed at "${step}".`, { cause });
    });
  }

  for (const name of names) {
    const asking = engine.questions[name];
    if (!asking) continue;
    const screen = new Screen(asking, questions[name], ownersFor(name, tracker));
    const writes = (edits: () => Edit, heardEach: number) =>
      timeWrites(engine, screen, edits, heardEach, effort);
    await record(`${name} first`, () => timeFirstRuns(screen, effort));
    await record(`${name} update`, () => writes(questions[name].edits(), 1));
    if (name === 'latest') await record('outside', () => writes(editsOutsideWindow(tracker), 0));
    await screen.unmount();
    if (name === 'latest' || name === 'owners') {
      const earlier = timings.unwatched ?? [];
      await record('unwatched', async () => [...earlier, ...(await writes(editsOutsideWindow(tracker), 0))]);
    }
  }
  return timings;
}

function ownersFor(name: QuestionName, { users }: Tracker): string[] {
  return name === 'owners' ? users.map(({ id }) => id) : [''];
}

/** The watched queries of one question: one, or one for each owner. */
class Screen {
  heard = 0;
  readonly #asking: Asking;
  readonly #question: Question;
  readonly #owners: readonly string[];
  #queries: Live[] = [];
  #mounts = 0;

  constructor(asking: Asking, question: Question, owners: readonly string[]) {
    this.#asking = asking;
    this.#question = question;
    this.#owners = owners;
  }

  /** Starts the queries and reads every row, so that a lazy result has done its work. */
  mount(): void {
    const unlike = -++this.#mounts;
    this.#queries = this.#owners.map((owner) => this.#asking.start(unlike, () => this.heard++, owner));
    for (const query of this.#queries) query.rows();
  }

  async unmount(): Promise<void> {
    for (const query of this.#queries.splice(0)) await query.stop();
  }

  check(): void {
    if (this.#queries.length === 0) return;
    const rows = this.#queries.flatMap((query) => query.rows());
    const [given, right] = [rows.map((row) => this.#asking.cells(row)), this.#question.answer()].map(
      (all) => {
        const lines = all.map((cells) => cells.join(' '));
        return this.#question.isOrdered ? lines : lines.sort();
      },
    ) as [string[], string[]];
    const place = right.findIndex((line, at) => line !== given[at]);
    if (place >= 0) throw new Error(`Row ${place} is "${given[place]}", and should be "${right[place]}".`);
    if (given.length !== right.length)
      throw new Error(`There are ${given.length} rows, not ${right.length}.`);
  }
}

/** The very first run is thrown away, so that an index which an engine builds on demand is not on the clock. */
async function timeFirstRuns(screen: Screen, { samples, loadTime }: Effort): Promise<number[]> {
  const times: number[] = [];
  const deadline = performance.now() + loadTime;
  collectGarbage();
  while (times.length < 2 || (times.length <= samples && performance.now() < deadline)) {
    await screen.unmount();
    const start = performance.now();
    screen.mount();
    times.push(performance.now() - start);
    screen.check();
    if (times[0]! > LONG_RUN) return times;
  }
  return times.slice(1);
}

async function timeWrites(
  engine: Engine,
  screen: Screen,
  nextEdit: () => Edit,
  heardEach: number,
  effort: Effort,
): Promise<readonly number[]> {
  function prepare(count: number) {
    const edits = Array.from({ length: count }, nextEdit);
    screen.heard = 0;
    return {
      run: () => edits.forEach((edit) => engine.write(edit)),
      check() {
        if (screen.heard !== count * heardEach) {
          throw new Error(`${count} writes were heard ${screen.heard} times.`);
        }
        // The model takes milliseconds to answer, so short chunks are left to the check that follows them.
        if (count >= CHECKED_CHUNK) screen.check();
      },
    };
  }
  const operation = { kind: 'write', chunkLimit: 8192, prepare } as const;
  // A whole round is thrown away, since V8 needs thousands of writes to optimize the code of a new question.
  if (effort.samples > 1) await sample(operation, effort);
  const { values } = await sample(operation, effort);
  screen.check();
  return values;
}
