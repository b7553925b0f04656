import { useEffect, useRef } from 'react';
import type { ReactNode } from 'react';
import { formatLatitude, formatLongitude, formatNumber, regionName } from '../format.js';
import { CityForm } from '../forms/CityForm.js';
import { FormButton } from '../forms/FormDialog.js';
import { SavePlaceButton } from '../places/index.js';
import { useFlash } from '../shell/flash.js';
import { Icon, IconButton } from '../shell/Icon.js';
import { linkTo, navigate } from '../shell/route.js';
import { useEntity, useSelector, useStore } from '../world/hooks.js';
import { citiesIn, regionOf, scopeWhere, WORLD } from '../world/queries.js';
import type { Scope } from '../world/queries.js';

/** One city, its live ranks and what can be done to it. */
export function CityCard({ id, scope }: { id: number; scope: Scope }): ReactNode {
  const { actions } = useStore();
  const card = useFlash();
  const heading = useRef<HTMLHeadingElement>(null);
  const city = useEntity('cities', id);
  const country = useEntity('countries', city?.country);
  const [rankAtHome, rankInWorld] = useSelector(
    (world) =>
      [
        citiesIn(world, scopeWhere({ country: city?.country ?? null })).indexOf(id) + 1,
        citiesIn(world, WORLD).indexOf(id) + 1,
      ] as const,
  );

  useEffect(() => heading.current?.focus(), []);

  if (!city) return null;
  const facts = {
    Population: formatNumber(city.population),
    'Rank in country': formatNumber(rankAtHome),
    'Rank in the world': formatNumber(rankInWorld),
    Position: `${formatLatitude(city.latitude)} ${formatLongitude(city.longitude)}`,
    Id: id,
  };

  return (
    <section ref={card} className="side city-card" aria-labelledby="city-name">
      <div className="city-card-title">
        <div>
          <h3 ref={heading} id="city-name" tabIndex={-1}>
            {city.name}
          </h3>
          <a href={linkTo(scopeWhere({ country: city.country }))}>{country?.name}</a> ·{' '}
          <a href={linkTo(regionOf(city))}>{regionName(city.region)}</a>
        </div>
        <IconButton icon="close" label={`Close ${city.name}`} onClick={() => navigate(linkTo(scope))} />
      </div>
      <dl>
        {Object.entries(facts).map(([label, value]) => (
          <div key={label}>
            <dt className="muted">{label}</dt>
            <dd className="number">{value}</dd>
          </div>
        ))}
      </dl>
      <div className="row">
        <FormButton icon="edit" label="Edit city" form={<CityForm scope={scope} city={city} />} />
        <button className="danger" onClick={() => actions.removeCity(id)}>
          <Icon name="remove" /> Delete city
        </button>
        <SavePlaceButton city={{ id, name: city.name, country: city.country }} />
      </div>
    </section>
  );
}
