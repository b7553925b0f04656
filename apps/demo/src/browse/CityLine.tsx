import { memo, type ReactNode } from 'react';
import { useFlash } from '../shell/flash.js';
import { IconButton } from '../shell/Icon.js';
import { linkTo } from '../shell/route.js';
import { useStore } from '../world/hooks.js';
import type { CityRow, Scope } from '../world/queries.js';
import { Population } from './Population.js';

interface CityLineProps {
  readonly city: CityRow;
  readonly scope: Scope;
  readonly isOpen: boolean;
}

/** One city. It renders when that city or its country changes, and not when another does. */
export const CityLine = memo(function CityLine({ city, scope, isOpen }: CityLineProps): ReactNode {
  const { actions } = useStore();
  return (
    <tr ref={useFlash<HTMLTableRowElement>()} aria-current={isOpen || undefined}>
      <th scope="row">
        <a href={linkTo(scope, city.id)} title={city.name}>
          {city.name}
        </a>
      </th>
      <td className="city-country muted">{city.country.name}</td>
      <td className="city-wide muted">{city.country.region}</td>
      <td className="city-wide muted">{city.region}</td>
      <td className="city-population number">
        <Population city={city} />
      </td>
      <td className="city-actions">
        <IconButton icon="remove" label={`Delete ${city.name}`} onClick={() => actions.removeCity(city.id)} />
      </td>
    </tr>
  );
});
