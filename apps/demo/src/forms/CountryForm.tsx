import { useState } from 'react';
import type { ReactNode } from 'react';
import { linkTo, navigate } from '../shell/route.js';
import { useStore } from '../world/hooks.js';
import { neighboursOf, scopeWhere } from '../world/queries.js';
import type { Country } from '../world/tables.js';
import { changedFields, EntityForm, Field } from './FormDialog.js';

function listIn(text: string): readonly string[] {
  return [...new Set(text.split(/[,;]/).map((item) => item.trim()))].filter(Boolean);
}

/** Edits a country, or adds one. */
export function CountryForm({ country: shown }: { country?: Country }): ReactNode {
  const { actions, getState } = useStore();
  // An edit goes to the present, so it starts from there, even while the page shows the past.
  const [country] = useState(() => getState().countries.get(shown?.cca2) ?? shown);
  const [borders] = useState(() =>
    country ? neighboursOf(getState(), country.cca2).map(({ cca2 }) => cca2) : [],
  );

  function save(read: (field: string) => string): void {
    const { countries } = getState();
    const neighbours =
      read('borders')
        .toUpperCase()
        .match(/[^\s,;]+/g) ?? [];
    const fields = {
      name: read('name'),
      cca2: read('cca2'),
      cca3: read('cca3'),
      ccn3: read('ccn3') || null,
      cioc: read('cioc') || null,
      region: read('region'),
      languages: listIn(read('languages')),
      currencies: listIn(read('currencies')),
      borders: [...new Set(neighbours.map((key) => countries.lookup(key)?.cca2 ?? key))].filter(
        (id) => id !== country?.cca2,
      ) as readonly string[],
    };
    const saved = country
      ? actions.editCountry(country.cca2, changedFields({ ...country, borders }, fields))
      : actions.addCountry({ ...fields, aliases: [] });
    navigate(linkTo(scopeWhere({ country: saved.cca2 })));
  }

  return (
    <EntityForm title={country ? `Edit ${country.name}` : 'Add a country'} onSave={save}>
      <Field label="Name" name="name" defaultValue={country?.name} wide required />
      <Field label="Two-letter code" name="cca2" defaultValue={country?.cca2} required />
      <Field label="Three-letter code" name="cca3" defaultValue={country?.cca3} required />
      <Field label="Numeric code" name="ccn3" hint="Optional" defaultValue={country?.ccn3 ?? ''} />
      <Field label="Olympic code" name="cioc" hint="Optional" defaultValue={country?.cioc ?? ''} />
      <Field label="World region" name="region" hint="Such as Europe" defaultValue={country?.region} />
      <Field
        label="Currencies"
        name="currencies"
        hint="Such as CHF, EUR"
        defaultValue={country?.currencies.join(', ')}
      />
      <Field
        label="Languages"
        name="languages"
        hint="Such as French, German"
        defaultValue={country?.languages.join(', ')}
        wide
      />
      <Field
        label="Borders"
        name="borders"
        hint="Codes of its neighbours, such as AT, DE"
        defaultValue={borders.join(', ')}
        wide
      />
    </EntityForm>
  );
}
