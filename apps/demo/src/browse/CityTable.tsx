import { useState } from 'react';
import type { ReactNode } from 'react';
import { formatNumber } from '../format.js';
import { useFlash } from '../shell/flash.js';
import { IconButton } from '../shell/Icon.js';
import { useSelector, useStore } from '../world/hooks.js';
import { citiesIn, codeFor } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import { CityRow } from './CityRow.js';

const PAGE_SIZE = 10;

/** One page of a scope's cities. It watches only their ids and order; each row watches its own city. */
export function CityTable({ scope, city }: { scope: Scope; city: number | undefined }): ReactNode {
  const store = useStore();
  const [wanted, setWanted] = useState<{ page: number; city?: number }>({ page: 0 });
  if (city !== undefined && city !== wanted.city) {
    const position = citiesIn(store.getState(), scope).indexOf(city);
    setWanted({ city, page: position < 0 ? wanted.page : Math.floor(position / PAGE_SIZE) });
  }

  const size = useSelector((world) => citiesIn(world, scope).size);
  const lastPage = Math.max(0, Math.ceil(size / PAGE_SIZE) - 1);
  const page = Math.min(wanted.page, lastPage);
  const start = page * PAGE_SIZE;
  // The rows keep still while a population is being typed, or the stream could move that one off the page.
  const [pinned, setPinned] = useState<readonly number[]>();
  const ids = useSelector((world) => {
    const cities = citiesIn(world, scope);
    return pinned?.every((id) => cities.has(id)) ? pinned : cities.slice(start, start + PAGE_SIZE).ids();
  });
  const turnTo = (next: number) => (): void => setWanted({ city, page: next });

  return (
    <div ref={useFlash<HTMLDivElement>()} className="city-table">
      <div className="city-table-bar">
        <code>
          {codeFor(scope)}
          <wbr />
          <span className="muted">{`.slice(${start}, ${start + PAGE_SIZE})`}</span>
        </code>
        {size > PAGE_SIZE && (
          <div className="pager" role="group" aria-label="Pages">
            <span className="muted number" aria-live="polite">
              {formatNumber(start + 1)}–{formatNumber(start + ids.length)} of {formatNumber(size)}
            </span>
            <IconButton icon="first" label="First page" disabled={page === 0} onClick={turnTo(0)} />
            <IconButton
              icon="previous"
              label="Previous page"
              disabled={page === 0}
              onClick={turnTo(page - 1)}
            />
            <IconButton
              icon="next"
              label="Next page"
              disabled={page === lastPage}
              onClick={turnTo(page + 1)}
            />
            <IconButton
              icon="last"
              label="Last page"
              disabled={page === lastPage}
              onClick={turnTo(lastPage)}
            />
          </div>
        )}
      </div>
      {size === 0 ? (
        <p className="empty">There are no cities here. “Add city” makes the first.</p>
      ) : (
        <table aria-label="Cities">
          <thead>
            <tr>
              <th scope="col">City</th>
              <th scope="col" className="city-place">
                Country and region
              </th>
              <th scope="col" className="city-population number">
                Population
              </th>
              <th scope="col" className="city-actions">
                <span className="visually-hidden">Delete</span>
              </th>
            </tr>
          </thead>
          {/* CSS numbers the rows, so that a row which only moves has no need to render. */}
          <tbody
            style={{ counterReset: `rank ${start}` }}
            onFocus={({ target }) => setPinned(target.closest('form') ? ids : undefined)}
            onBlur={() => setPinned(undefined)}
          >
            {ids.map((id) => (
              <CityRow key={id} id={id} scope={scope} isOpen={id === city} />
            ))}
          </tbody>
        </table>
      )}
    </div>
  );
}
