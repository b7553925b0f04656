import { useEffect, useMemo, useRef } from 'react';
import type { ReactNode } from 'react';
import { Plot } from '../plot/Plot.js';
import { runFirst } from '../query/Explanation.js';
import { Filters } from '../query/Filters.js';
import type { Spec } from '../query/spec.js';
import { rescueFocus, SCOPE_HEADING } from '../shell/keyboard.js';
import { linkTo, navigate } from '../shell/route.js';
import type { Theme } from '../shell/theme.js';
import { useSelector, useStore } from '../world/hooks.js';
import { placeOf, specOf, WORLD } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import { CityCard } from './CityCard.js';
import { PlaceList } from './PlaceList.js';
import { Results } from './Results.js';
import { ScopeHeader } from './ScopeHeader.js';
import { Totals } from './Totals.js';
import { useFields } from './use-fields.js';
import './browse.css';

interface BrowserProps {
  readonly scope: Scope;
  readonly city: number | undefined;
  readonly theme: Theme;
}

/** The cities of one scope: its filters, their totals, their plot, the places within it and their table. */
export function Browser({ scope, city, theme }: BrowserProps): ReactNode {
  const store = useStore();
  const run = useMemo(() => runFirst(store, 'cities', specOf(scope)), [store, scope]);
  const fields = useFields();
  const { country } = placeOf(scope);
  const isMissing = useSelector((world) => country !== undefined && !world.countries.has(country));
  const openCity = useSelector((world) => (world.cities.has(city) ? city : undefined));

  // A followed link often disappears with the list that it stood in.
  const link = linkTo(scope, city);
  const previousLink = useRef(link);
  useEffect(() => {
    if (previousLink.current !== link) rescueFocus();
    previousLink.current = link;
  }, [link]);

  /** A region's code means nothing in another country. */
  function filter(next: Spec): void {
    const { region: _, ...elsewhere } = next.where ?? {};
    navigate(linkTo(placeOf(next).country === country ? next : { ...next, where: elsewhere }));
  }

  if (isMissing) {
    return (
      <DeadEnd
        title={`No country has the code ${country}`}
        reason="It may have been deleted, or given another code."
      />
    );
  }
  return (
    <section className="panel browser" aria-labelledby={SCOPE_HEADING}>
      <ScopeHeader scope={scope} />
      <Filters fields={fields} spec={scope} onChange={filter} />
      <Totals scope={scope} />
      <div className="browser-middle">
        <Plot scope={scope} city={openCity} theme={theme} />
        {openCity === undefined ? (
          <PlaceList key={country} scope={scope} />
        ) : (
          <CityCard key={openCity} id={openCity} scope={scope} />
        )}
      </div>
      <Results scope={scope} city={openCity} fields={fields} run={run} />
    </section>
  );
}

/** Says why an address leads to no cities. */
export function DeadEnd({ title, reason }: { title: string; reason: string }): ReactNode {
  return (
    <section className="panel splash" aria-labelledby={SCOPE_HEADING}>
      <h2 id={SCOPE_HEADING} tabIndex={-1}>
        {title}
      </h2>
      <p className="muted" role="alert">
        {reason}
      </p>
      <a href={linkTo(WORLD)}>Back to the world</a>
    </section>
  );
}
