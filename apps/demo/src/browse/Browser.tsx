import { useEffect, useRef } from 'react';
import type { ReactNode } from 'react';
import { Plot } from '../plot/Plot.js';
import { rescueFocus, SCOPE_HEADING } from '../shell/keyboard.js';
import { linkTo } from '../shell/route.js';
import type { Theme } from '../shell/theme.js';
import { useSelector } from '../world/hooks.js';
import { WORLD } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import { CityCard } from './CityCard.js';
import { CityTable } from './CityTable.js';
import { CountryList, RegionList } from './PlaceList.js';
import { ScopeHeader } from './ScopeHeader.js';
import { Totals } from './Totals.js';
import './browse.css';

interface BrowserProps {
  readonly scope: Scope;
  readonly city: number | undefined;
  readonly theme: Theme;
}

/** The cities of one scope: their totals, their plot, the places within it and their table. */
export function Browser({ scope, city, theme }: BrowserProps): ReactNode {
  const country = 'country' in scope ? scope.country : undefined;
  const isMissing = useSelector((world) => country !== undefined && !world.countries.has(country));
  const openCity = useSelector((world) => (world.cities.has(city) ? city : undefined));

  // A followed link often disappears with the list that it stood in.
  const link = linkTo(scope, city);
  const previousLink = useRef(link);
  useEffect(() => {
    if (previousLink.current !== link) rescueFocus();
    previousLink.current = link;
  }, [link]);

  if (isMissing) {
    return (
      <section className="panel splash" aria-labelledby={SCOPE_HEADING}>
        <h2 id={SCOPE_HEADING} tabIndex={-1}>
          No country has the code {country}
        </h2>
        <p className="muted">It may have been deleted, or given another code.</p>
        <a href={linkTo(WORLD)}>Back to the world</a>
      </section>
    );
  }

  return (
    <section className="panel browser" aria-labelledby={SCOPE_HEADING}>
      <ScopeHeader scope={scope} />
      <Totals scope={scope} />
      <div className="browser-middle">
        <Plot scope={scope} city={openCity} theme={theme} />
        {openCity !== undefined ? (
          <CityCard key={openCity} id={openCity} scope={scope} />
        ) : 'country' in scope ? (
          <RegionList
            key={scope.country}
            country={scope.country}
            current={'region' in scope ? scope.region : undefined}
          />
        ) : (
          scope.kind === 'world' && <CountryList />
        )}
      </div>
      <CityTable key={linkTo(scope)} scope={scope} city={openCity} />
    </section>
  );
}
