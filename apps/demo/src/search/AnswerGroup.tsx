import { deepEqual } from 'keyfold/extend';
import { useMemo } from 'react';
import type { ReactNode } from 'react';
import { formatDuration, formatNumber, regionName } from '../format.js';
import { useFlash } from '../shell/flash.js';
import { linkTo } from '../shell/route.js';
import { useEntity, useSelector, useStore } from '../world/hooks.js';
import { regionOf } from '../world/queries.js';
import type { City, Country } from '../world/tables.js';
import type { Question } from './questions.js';
import { meanTime } from './time.js';

interface AnswerGroupProps {
  readonly question: Question;
  /** Called when one of its links is followed. */
  readonly onFollow: () => void;
}

/** What one index found, with the expression that asked it and the time that it took. */
export function AnswerGroup({ question, onFollow }: AnswerGroupProps): ReactNode {
  const store = useStore();
  const { total, hits } = useSelector(question.ask, deepEqual);
  const time = useMemo(() => meanTime(() => question.ask(store.getState())), [question, store]);
  const title = question.title(total);

  return (
    <div ref={useFlash<HTMLDivElement>()} className="answer" role="group" aria-label={title}>
      <div className="answer-source">
        <h2>{title}</h2>
        <span className="badge" title="The mean time to ask this index and read the results shown">
          {formatDuration(time)}
        </span>
        <code>{question.code}</code>
      </div>
      <ul>
        {hits.map((hit) => (
          <li key={'cca2' in hit ? hit.cca2 : hit.id} onClick={onFollow}>
            {'cca2' in hit ? <CountryHit country={hit} /> : <CityHit city={hit} />}
          </li>
        ))}
        {question.scope && total > hits.length && (
          <li onClick={onFollow}>
            <a className="answer-all" href={linkTo(question.scope)}>
              Show all {formatNumber(total)}
            </a>
          </li>
        )}
      </ul>
    </div>
  );
}

function CountryHit({ country: { name, cca2, cca3, ccn3, cioc } }: { country: Country }): ReactNode {
  return (
    <a href={linkTo({ kind: 'country', country: cca2 })}>
      <strong>{name}</strong>{' '}
      <span className="muted">{[cca2, cca3, ccn3, cioc].filter(Boolean).join(' · ')}</span>
    </a>
  );
}

function CityHit({ city }: { city: City }): ReactNode {
  const country = useEntity('countries', city.country);
  return (
    <a href={linkTo(regionOf(city), city.id)}>
      <strong>{city.name}</strong>{' '}
      <span className="muted">
        {country?.name} · {regionName(city.region)}
      </span>{' '}
      <span className="number">{formatNumber(city.population)}</span>
    </a>
  );
}
