import { memo, useEffect, useRef } from 'react';
import type { KeyboardEvent, ReactNode } from 'react';
import { formatNumber, formatShort, regionName } from '../format.js';
import { useFlash } from '../shell/flash.js';
import { linkTo } from '../shell/route.js';
import { useSelector } from '../world/hooks.js';
import { citiesIn } from '../world/queries.js';
import type { Scope } from '../world/queries.js';

/** Every country, by name. */
export function CountryList(): ReactNode {
  const countries = useSelector((world) => world.countries.by.name.all().toArray());
  return (
    <PlaceList title="Countries" count={countries.length}>
      {countries.map(({ cca2, name }, position) => (
        <Place key={cca2} name={name} country={cca2} isTabStop={position === 0} />
      ))}
    </PlaceList>
  );
}

/** A country's regions, which are the second parts of the keys that begin with its code. */
export function RegionList({
  country,
  current,
}: {
  country: string;
  current: string | undefined;
}): ReactNode {
  const regions = useSelector((world) => world.cities.by.region.children([country]));
  const tabStop = regions.find((region) => region === current) ?? regions[0];
  return (
    <PlaceList title="Regions" count={regions.length}>
      {regions.map((region) => (
        <Place
          key={region}
          name={regionName(region)}
          country={country}
          region={region}
          isCurrent={region === current}
          isTabStop={region === tabStop}
        />
      ))}
    </PlaceList>
  );
}

/** The list is one stop for Tab, not 250. Within it, arrows, Home, End and first letters move the focus. */
function moveFocus(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const links = [...event.currentTarget.querySelectorAll('a')];
  const at = links.indexOf(event.target as HTMLAnchorElement);
  const steps: Partial<Record<string, number>> = {
    ArrowDown: at + 1,
    ArrowUp: at - 1,
    Home: 0,
    End: links.length - 1,
  };
  const next =
    links[steps[event.key] ?? -1] ??
    [...links.slice(at + 1), ...links].find(
      (link) => link.text[0]?.toLowerCase() === event.key.toLowerCase(),
    );
  if (!next) return;
  event.preventDefault();
  next.focus();
}

function PlaceList({
  title,
  count,
  children,
}: {
  title: string;
  count: number;
  children: ReactNode;
}): ReactNode {
  return (
    <nav ref={useFlash()} className="side place-list" aria-label={title}>
      <div className="place-columns">
        <h3>
          {title} <span className="muted">{count}</span>
        </h3>
        <span className="number muted">Cities</span>
        <span className="number muted">People</span>
      </div>
      {count === 0 ? (
        <p className="empty">None yet.</p>
      ) : (
        <ul className="scroll" onKeyDown={moveFocus}>
          {children}
        </ul>
      )}
    </nav>
  );
}

interface PlaceProps {
  readonly name: string;
  readonly country: string;
  readonly region?: string;
  readonly isCurrent?: boolean;
  readonly isTabStop: boolean;
}

const Place = memo(function Place({ name, country, region, isCurrent, isTabStop }: PlaceProps): ReactNode {
  const scope: Scope =
    region === undefined ? { kind: 'country', country } : { kind: 'region', country, region };
  // The selector rounds, so a change too small to show renders nothing.
  const { count, people, largest } = useSelector((world) => {
    const cities = citiesIn(world, scope);
    const { count, sum } = cities.stats('population');
    // A region has only a code, so its largest city helps to place it.
    return { count, people: formatShort(sum), largest: region && cities.at(0)?.name };
  });

  const link = useRef<HTMLAnchorElement>(null);
  useEffect(() => {
    const list = link.current?.closest('ul');
    // Unlike scrollIntoView, this leaves the page where it is.
    if (isCurrent && link.current && list?.scrollTop === 0) {
      list.scrollTop = link.current.offsetTop + 2 * link.current.offsetHeight - list.clientHeight;
    }
  }, [isCurrent]);

  return (
    <li ref={useFlash<HTMLLIElement>()}>
      <a
        ref={link}
        className="place-columns"
        href={linkTo(scope)}
        aria-current={isCurrent || undefined}
        tabIndex={isTabStop ? 0 : -1}
      >
        <span title={largest || name}>
          {name} <span className="muted">{largest}</span>
        </span>{' '}
        <span className="number muted">{formatNumber(count)}</span> <span className="number">{people}</span>
      </a>
    </li>
  );
});
