import { type ReactNode, useState } from 'react';
import { linkTo, navigate } from '../shell/route.js';
import { useSelector, useStore } from '../world/hooks.js';
import { citiesIn, placeOf, regionOf } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import type { City } from '../world/tables.js';
import { changedFields, EntityForm, Field } from './FormDialog.js';
import { readDegrees, readPopulation } from './numbers.js';

/** Above every GeoNames id, and random, so that two tabs do not both take the next one. */
function newCityId(): number {
  return 1e9 + Math.floor(Math.random() * 9e9);
}

/** Edits a city, or adds one to the scope. */
export function CityForm({ scope, city: shown }: { scope: Scope; city?: City }): ReactNode {
  const { actions, getState } = useStore();
  const countries = useSelector((world) => world.countries.by.name.all().toArray());
  // An edit goes to the present, so it starts from there, even while the page shows the past.
  const [city] = useState(() => getState().cities.get(shown?.id) ?? shown);
  const defaults: Partial<City> = city ?? placeOf(scope);

  function save(read: (field: string) => string): void {
    const fields = {
      name: read('name'),
      country: read('country'),
      region: read('region'),
      population: readPopulation(read('population')),
      longitude: readDegrees(read('longitude')),
      latitude: readDegrees(read('latitude')),
    };
    const saved = city
      ? actions.editCity(city.id, changedFields(city, fields))
      : actions.addCity({ id: newCityId(), ...fields });
    navigate(linkTo(citiesIn(getState(), scope).has(saved.id) ? scope : regionOf(saved), saved.id));
  }

  return (
    <EntityForm title={city ? `Edit ${city.name}` : 'Add a city'} onSave={save}>
      <Field label="Name" name="name" defaultValue={defaults.name} required />
      <Field
        label="Population"
        name="population"
        hint="Such as 120,000 or 2.5m"
        defaultValue={defaults.population}
        required
      />
      <div className="field">
        <label htmlFor="city-country">Country</label>
        <select id="city-country" name="country" defaultValue={defaults.country}>
          {countries.map(({ cca2, name }) => (
            <option key={cca2} value={cca2}>
              {name}
            </option>
          ))}
        </select>
      </div>
      <Field label="Region code" name="region" hint="Optional" defaultValue={defaults.region} />
      <Field
        label="Longitude"
        name="longitude"
        type="number"
        step="any"
        hint="−180 (west) to 180 (east)"
        defaultValue={defaults.longitude}
        required
      />
      <Field
        label="Latitude"
        name="latitude"
        type="number"
        step="any"
        hint="−90 (south) to 90 (north)"
        defaultValue={defaults.latitude}
        required
      />
    </EntityForm>
  );
}
