import { useState } from 'react';
import type { ReactNode } from 'react';
import { linkTo, navigate } from '../shell/route.js';
import { useStore } from '../world/hooks.js';
import { neighboursOf } from '../world/queries.js';
import type { Country } from '../world/tables.js';
import { changedFields, EntityForm, Field } from './FormDialog.js';

/** Edits a country, or adds one. */
export function CountryForm({ country }: { country?: Country }): ReactNode {
  const { actions, getState } = useStore();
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
      borders: [...new Set(neighbours.map((key) => countries.lookup(key)?.cca2 ?? key))].filter(
        (id) => id !== country?.cca2,
      ) as readonly string[],
    };
    const saved = country
      ? actions.editCountry(country.cca2, changedFields({ ...country, borders }, fields))
      : actions.addCountry({ ...fields, aliases: [] });
    navigate(linkTo({ kind: 'country', country: saved.cca2 }));
  }

  return (
    <EntityForm title={country ? `Edit ${country.name}` : 'Add a country'} onSave={save}>
      <Field label="Name" name="name" defaultValue={country?.name} wide required />
      <Field label="Two-letter code" name="cca2" defaultValue={country?.cca2} required />
      <Field label="Three-letter code" name="cca3" defaultValue={country?.cca3} required />
      <Field label="Numeric code" name="ccn3" hint="Optional" defaultValue={country?.ccn3 ?? ''} />
      <Field label="Olympic code" name="cioc" hint="Optional" defaultValue={country?.cioc ?? ''} />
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
