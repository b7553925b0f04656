import { memo, useEffect, useMemo, useRef } from 'react';
import type { KeyboardEvent, ReactNode } from 'react';
import { formatNumber, formatShort, regionName } from '../format.js';
import { type Group, groupsOf, narrowed } from '../query/spec.js';
import { useFlash } from '../shell/flash.js';
import { linkTo } from '../shell/route.js';
import { useSelector } from '../world/hooks.js';
import { LARGEST_FIRST, placeOf, type Scope } from '../world/queries.js';
import type { City, World } from '../world/tables.js';

/** A line of the list. Its figures are rounded, so a change too small to show renders nothing. */
interface Line {
  readonly code: string;
  readonly name: string;
  readonly count: number;
  readonly people: string;
  /** A region has only a code, so its largest city helps to place it. */
  readonly largest?: string | undefined;
}

type Figures = Pick<Line, 'count' | 'people'>;

/** An unchanged group has the same rows, so a commit costs only the groups that it changed. */
const known = new WeakMap<object, Figures>();

function figuresOf(cities: Group<City>['rows'] | undefined): Figures {
  if (!cities) return { count: 0, people: '0' };
  const figures = known.get(cities) ?? {
    count: cities.size,
    people: formatShort(cities.stats('population').sum),
  };
  known.set(cities, figures);
  return figures;
}

/** The countries by name or, within one, its regions. Under a filter, only those with a city that passes it. */
function linesFor(world: World, { where = {} }: Scope, level: 'country' | 'region'): Line[] {
  const groups = groupsOf<City>(world, 'cities', { where, orderBy: LARGEST_FIRST, groupBy: level });
  if (level === 'region') {
    return groups.map(({ key, rows }) => ({
      code: key as string,
      name: regionName(key as string),
      largest: rows.at(0)?.name,
      ...figuresOf(rows),
    }));
  }
  const cities = new Map(groups.map(({ key, rows }) => [key, rows]));
  const isFiltered = Object.keys(where).length > 0;
  const countries = [...world.countries.by.name.all()].filter(({ cca2 }) => !isFiltered || cities.has(cca2));
  return countries.map(({ cca2, name }) => ({ code: cca2, name, ...figuresOf(cities.get(cca2)) }));
}

function isSameList(before: readonly Line[], after: readonly Line[]): boolean {
  const fields = ['code', 'name', 'count', 'people', 'largest'] as const;
  return (
    before.length === after.length &&
    before.every((line, at) => fields.every((field) => line[field] === after[at]![field]))
  );
}

/** The places within a scope, each a link that narrows it. */
export function PlaceList({ scope }: { scope: Scope }): ReactNode {
  const { country, region } = placeOf(scope);
  const level = country === undefined ? 'country' : 'region';
  const title = country === undefined ? 'Countries' : 'Regions';
  const around = useMemo(
    () => (region === undefined ? scope : narrowed(scope, { region: undefined })),
    [scope, region],
  );
  const lines = useSelector((world) => linesFor(world, around, level), isSameList);
  const tabStop = lines.find(({ code }) => code === region) ?? lines[0];

  return (
    <nav ref={useFlash()} className="side place-list" aria-label={title}>
      <div className="place-columns">
        <h3>
          {title} <span className="muted">{lines.length}</span>
        </h3>
        <span className="number muted">Cities</span>
        <span className="number muted">People</span>
      </div>
      {lines.length === 0 ? (
        <p className="empty">None.</p>
      ) : (
        <ul className="scroll" onKeyDown={moveFocus}>
          {lines.map((line) => (
            <Place
              key={line.code}
              {...line}
              around={around}
              level={level}
              isCurrent={line.code === region}
              isTabStop={line === tabStop}
            />
          ))}
        </ul>
      )}
    </nav>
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

interface PlaceProps extends Line {
  readonly around: Scope;
  readonly level: string;
  readonly isCurrent: boolean;
  readonly isTabStop: boolean;
}

const Place = memo(function Place(props: PlaceProps): ReactNode {
  const { code, name, count, people, largest, around, level, isCurrent, isTabStop } = props;
  const link = useRef<HTMLAnchorElement>(null);
  useEffect(() => {
    const list = link.current?.closest('ul');
    // Unlike scrollIntoView, this leaves the page where it is.
    if (isCurrent && link.current && list?.scrollTop === 0) {
      list.scrollTop =
        link.current.parentElement!.offsetTop + 2 * link.current.offsetHeight - list.clientHeight;
    }
  }, [isCurrent]);

  return (
    <li ref={useFlash<HTMLLIElement>()}>
      <a
        ref={link}
        className="place-columns"
        href={linkTo(narrowed(around, { [level]: code }))}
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
