import { useState, type ReactElement } from 'react';
import { attempt } from '../attempt.js';
import type { State } from '../reading.js';
import { Code } from '../ui/code.js';
import { Problem } from '../ui/notes.js';
import { entityCount } from '../ui/words.js';
import { planOf, type Question } from './asking.js';

/** How a question is answered. Planning costs a first run, so it is done on mounting and then only when asked. */
export function Plan({
  state,
  question,
}: {
  readonly state: State;
  readonly question: Question;
}): ReactElement {
  const planNow = () => ({ state, plan: attempt(() => planOf(state, question)) });
  const [{ plan, state: planned }, setPlanned] = useState(planNow);
  return (
    <div className="section">
      <div className="section-head">
        <h3>Plan</h3>
        {planned !== state && (
          <button type="button" className="link" onClick={() => setPlanned(planNow())}>
            Plan again
          </button>
        )}
      </div>
      {plan.ok ? (
        <>
          <ol className="steps" aria-label="Plan">
            {plan.value.steps.map((step, position) => (
              <li key={position}>{step}</li>
            ))}
          </ol>
          <p className="muted">
            A first run looks at {entityCount(plan.value.examined)}.
            {plan.value.suggestion && ' This index would spare it the scan:'}
          </p>
          {plan.value.suggestion && <Code name="the index">{plan.value.suggestion}</Code>}
        </>
      ) : (
        <Problem>{plan.message}</Problem>
      )}
    </div>
  );
}
