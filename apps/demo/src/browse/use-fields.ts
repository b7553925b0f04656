import { useMemo } from 'react';
import type { Field, FieldOption } from '../query/fields.js';
import { useSelector } from '../world/hooks.js';

function optionsFor(values: readonly string[]): FieldOption[] {
  return values
    .filter(Boolean)
    .map((value) => ({ value, label: value }))
    .sort((a, b) => a.label.localeCompare(b.label));
}

/** What the cities can be filtered by. The menus offer the keys that the countries' indexes hold. */
export function useFields(): readonly Field[] {
  const countries = useSelector((world) => world.countries.by.name.all().toArray());
  const regions = useSelector((world) => world.countries.by.region.keys());
  const languages = useSelector((world) => world.countries.by.languages.keys());
  const currencies = useSelector((world) => world.countries.by.currencies.keys());
  return useMemo(
    () => [
      { path: 'name', label: 'Name', kind: 'text', ignore: 'accents' },
      { path: 'population', label: 'Population', kind: 'count' },
      {
        path: 'country',
        label: 'Country',
        kind: 'text',
        options: countries.map(({ cca2, name }) => ({ value: cca2, label: name })),
      },
      { path: 'country.region', label: 'World region', kind: 'text', options: optionsFor(regions) },
      { path: 'country.languages', label: 'Language', kind: 'list', options: optionsFor(languages) },
      { path: 'country.currencies', label: 'Currency', kind: 'list', options: optionsFor(currencies) },
    ],
    [countries, regions, languages, currencies],
  );
}
