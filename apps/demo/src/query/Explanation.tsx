import { type ReactNode, useEffect, useState } from 'react';
import { countOf, formatDuration } from '../format.js';
import type { Field } from './fields.js';
import { callOf, groupsOf, type Plan, planOf, rowsOf, type Spec } from './spec.js';

/** `explain` costs as much as a first run, so it waits until the rows are on the screen. */
const PLAN_DELAY_MS = 150;

/** What the first run of a spec did. */
export interface FirstRun {
  /** In milliseconds. */
  readonly time: number;
  /** Held so that the components which read it next find it ready. */
  readonly result: unknown;
  readonly explain: () => Plan;
}

/** Runs a spec as far as its first row. It must come before any other read, which would do the work. */
export function runFirst(store: { getState(): object }, table: string, spec: Spec): FirstRun {
  const start = performance.now();
  const state = store.getState();
  const result = spec.groupBy === undefined ? rowsOf(state, table, spec) : groupsOf(state, table, spec);
  result.at(0);
  return { time: performance.now() - start, result, explain: () => planOf(store.getState(), table, spec) };
}

interface ExplanationProps {
  readonly table: string;
  readonly spec: Spec;
  readonly run: FirstRun;
  /** The fields that the rows can be grouped by. */
  readonly groupable: readonly Field[];
  readonly onGroup: (path: string | undefined) => void;
  /** Clears the filters, if there are any. */
  readonly onClear: (() => void) | undefined;
}

/** The call behind a list, its plan and its time, beside the menu that groups it. */
export function Explanation({ table, spec, run, groupable, onGroup, onClear }: ExplanationProps): ReactNode {
  const [explained, setExplained] = useState<{ run: FirstRun; plan: Plan }>();
  useEffect(() => {
    const timer = setTimeout(() => setExplained({ run, plan: run.explain() }), PLAN_DELAY_MS);
    return () => clearTimeout(timer);
  }, [run]);
  const position = groupable.findIndex(({ path }) => path === spec.groupBy);

  return (
    <div className="explanation" role="group" aria-label="Query">
      <code>{callOf(table, spec)}</code>
      <p className="muted">
        <span
          className="badge"
          title="The time of the first run. From then on, a commit costs what it changed."
        >
          {formatDuration(run.time)}
        </span>{' '}
        {/* The last plan keeps its room until the next is known, so that the list does not jump. */}
        {explained && <Steps plan={explained.plan} isStale={explained.run !== run} />}
      </p>
      <div className="row">
        <label className="row">
          Group by
          <select
            value={spec.groupBy === undefined ? -2 : position}
            onChange={({ target }) => onGroup(groupable[Number(target.value)]?.path)}
          >
            <option value={-2}>Nothing</option>
            {position === -1 && spec.groupBy !== undefined && <option value={-1}>{spec.groupBy}</option>}
            {groupable.map(({ path, label }, at) => (
              <option key={path} value={at}>
                {label}
              </option>
            ))}
          </select>
        </label>
        <button aria-disabled={!onClear} onClick={onClear}>
          Clear filters
        </button>
      </div>
    </div>
  );
}

function Steps({
  plan: { steps, examined, suggestion },
  isStale,
}: {
  plan: Plan;
  isStale: boolean;
}): ReactNode {
  return (
    <span style={{ visibility: isStale ? 'hidden' : undefined }}>
      {steps.join(' ')} {countOf(examined, 'entity', 'entities')} examined.
      {suggestion && (
        <>
          {' '}
          It would help to declare <code>{suggestion}</code>.
        </>
      )}
    </span>
  );
}
