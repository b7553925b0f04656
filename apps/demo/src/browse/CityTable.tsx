import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Scroller, type ScrollerHandle } from '../query/Scroller.js';
import { SortHeading } from '../query/SortHeading.js';
import { useFlash } from '../shell/flash.js';
import { linkTo, navigate } from '../shell/route.js';
import { useSelector, useStore } from '../world/hooks.js';
import { citiesIn, LARGEST_FIRST, placeOf, type Scope } from '../world/queries.js';
import { CityLine } from './CityLine.js';

const COLUMNS = [
  { path: 'name', label: 'City', className: 'city-name' },
  { path: 'country.name', label: 'Country', className: 'city-country' },
  { path: 'country.region', label: 'World region', className: 'city-wide' },
  { path: 'region', label: 'Region', className: 'city-wide city-region' },
  { path: 'population', label: 'Population', className: 'city-population', isNumber: true },
];

interface CityTableProps {
  readonly scope: Scope;
  readonly city: number | undefined;
}

/** Every city of a scope. Only the rows in view are read, each in O(log n), however far down they are. */
export function CityTable({ scope, city }: CityTableProps): ReactNode {
  const store = useStore();
  const scroller = useRef<ScrollerHandle>(null);
  const size = useSelector((world) => citiesIn(world, scope).size);
  const isEmptyPlace = Object.keys(scope.where ?? {}).length === Object.keys(placeOf(scope)).length;

  // The scroller outlasts a change of order, so that the heading which was pressed keeps the focus.
  useEffect(() => {
    const position = city === undefined ? -1 : citiesIn(store.getState(), scope).indexOf(city);
    if (position >= 0) scroller.current?.reveal(position);
  }, [store, scope, city]);
  useEffect(() => {
    if (!location.hash.includes('city=')) scroller.current?.reveal(0);
  }, [scope]);

  function sort(order: string): void {
    navigate(linkTo({ ...scope, orderBy: order.endsWith('population') ? order : [order, LARGEST_FIRST] }));
  }

  if (size === 0) {
    return (
      <p className="empty">
        {isEmptyPlace
          ? 'There are no cities here. “Add city” makes the first.'
          : 'No city passes all of these filters.'}
      </p>
    );
  }
  return (
    <Scroller ref={scroller} label="All the cities found" size={size}>
      {(start, end) => (
        <table className="city-table" aria-label="Cities" aria-rowcount={size + 1}>
          <thead>
            <tr>
              {COLUMNS.map((column) => (
                <SortHeading key={column.path} {...column} orderBy={scope.orderBy} onSort={sort} />
              ))}
              <th scope="col" className="city-actions">
                <span className="visually-hidden">Delete</span>
              </th>
            </tr>
          </thead>
          <Lines scope={scope} city={city} start={start} end={end} />
        </table>
      )}
    </Scroller>
  );
}

/** An unchanged row is the same object, so only the lines whose city or country changed render. */
function Lines({ scope, city, start, end }: CityTableProps & { start: number; end: number }): ReactNode {
  const body = useFlash<HTMLTableSectionElement>();
  // The rows keep their places while a population is being typed, or the stream could move that one out of view.
  const [pinned, setPinned] = useState<{ start: number; ids: readonly number[] }>();
  const rows = useSelector((world) => {
    const cities = citiesIn(world, scope);
    const positions = pinned?.start === start ? pinned.ids.map((id) => cities.indexOf(id)) : [-1];
    return positions.includes(-1)
      ? cities.slice(start, end).toArray()
      : positions.map((at) => cities.at(at)!);
  });

  return (
    // CSS numbers the rows, so that a row which only moves has no need to render.
    <tbody
      ref={body}
      style={{ counterReset: `rank ${start}`, ['--digits' as string]: `${end}`.length }}
      onFocus={({ target }) =>
        setPinned(target.closest('form') ? { start, ids: rows.map(({ id }) => id) } : undefined)
      }
      onBlur={() => setPinned(undefined)}
    >
      {rows.map((row) => (
        <CityLine key={row.id} city={row} scope={scope} isOpen={row.id === city} />
      ))}
    </tbody>
  );
}
