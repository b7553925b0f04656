import type { ReactNode } from 'react';
import { formatNumber } from '../format.js';
import { useFlash } from '../shell/flash.js';
import { useSelector } from '../world/hooks.js';
import { citiesIn } from '../world/queries.js';
import type { Scope } from '../world/queries.js';

/** Live figures for a scope. The query keeps them, so they cost O(log n) even for the whole world. */
export function Totals({ scope }: { scope: Scope }): ReactNode {
  const { count, sum, mean, max } = useSelector((world) => citiesIn(world, scope).stats('population'));
  const figures = { Cities: count, 'People in them': sum, Mean: mean, Largest: max };
  return (
    <dl ref={useFlash<HTMLDListElement>()} className="totals">
      {Object.entries(figures).map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value === undefined ? '–' : formatNumber(value)}</dd>
        </div>
      ))}
    </dl>
  );
}
