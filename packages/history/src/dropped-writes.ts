import type { Step, Write } from './recording.js';

/** The writes that a step's edits stem from. Its opposite stems from the same. */
export function writesOf(step: Step): Write[] {
  return [...new Set(step.flatMap(({ moment }) => moment.writes ?? []))];
}

/** A step without the edits whose writes were all dropped: the same step if it has none. */
export function standing(step: Step): Step {
  const parts = step.filter(({ moment }) => !moment.writes?.every(({ isDropped }) => isDropped));
  return parts.length < step.length ? parts : step;
}
