import { expect, test } from 'vitest';
import { QUESTION_LABELS } from './engine.js';
import { load } from './engines/keyfold.js';
import { measure } from './measure.js';

const effort = { samples: 1, sampleTime: { read: 1, write: 1 }, rowTime: 0, loadTime: 0 };
const run = (loader, ...questions) => measure(loader, { size: 2000, questions, effort }, () => {});

test('Keyfold answers every question rightly', async () => {
  const timings = await run(load, ...Object.keys(QUESTION_LABELS));
  expect(Object.keys(timings)).toHaveLength(14);
});

test('a wrong first answer fails the run', async () => {
  const lacking = (tracker) => load({ ...tracker, comments: tracker.comments.slice(500) });
  await expect(run(lacking, 'some')).rejects.toThrow('some first');
});

test('so does a write that is not heard, or is heard with the wrong result', async () => {
  const writing = (write) => (tracker) => {
    const engine = load(tracker);
    return { ...engine, write: (edit) => write(engine, edit) };
  };
  const deaf = writing(() => {});
  let points = 100;
  const inflating = writing((engine, edit) => engine.write({ ...edit, changes: { points: points++ } }));
  for (const loader of [deaf, inflating])
    await expect(run(loader, 'grouped')).rejects.toThrow('grouped update');
});
