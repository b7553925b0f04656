import { deepEqual } from 'keyfold/extend';
import type { ReactNode } from 'react';
import { formatDuration, formatNumber, regionName } from '../format.js';
import { useFlash } from '../shell/flash.js';
import { linkTo } from '../shell/route.js';
import { useEntity, useSelector } from '../world/hooks.js';
import { regionOf, scopeWhere } from '../world/queries.js';
import type { City, Country } from '../world/tables.js';
import type { Question } from './questions.js';

interface AnswerGroupProps {
  readonly question: Question;
  /** How long it took to answer, in milliseconds. */
  readonly time: number;
  /** Called when one of its links is followed. */
  readonly onFollow: () => void;
}

/** What one question found, with the expression that asked it and the time that it took. */
export function AnswerGroup({ question, time, onFollow }: AnswerGroupProps): ReactNode {
  const { total, hits } = useSelector(question.ask, deepEqual);
  const title = question.title(total);

  return (
    <div ref={useFlash<HTMLDivElement>()} className="answer" role="group" aria-label={title}>
      <div className="answer-source">
        <h2>{title}</h2>
        <span className="badge" title="The time to answer this and read the results shown">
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
    <a href={linkTo(scopeWhere({ country: cca2 }))}>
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
