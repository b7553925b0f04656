import { Fragment } from 'react';
import type { ReactNode } from 'react';
import { formatNumber, regionName } from '../format.js';
import { CityForm } from '../forms/CityForm.js';
import { CountryForm } from '../forms/CountryForm.js';
import { FormButton } from '../forms/FormDialog.js';
import { useFlash } from '../shell/flash.js';
import { Icon } from '../shell/Icon.js';
import { SCOPE_HEADING } from '../shell/keyboard.js';
import { linkTo, navigate } from '../shell/route.js';
import { useEntity, useSelector, useStore } from '../world/hooks.js';
import { neighboursOf, placeOf, scopeWhere, WORLD } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import type { Country } from '../world/tables.js';

/** A place has its name, and so has a lone filter that the search box can set. */
function titleOf(scope: Scope, country: Country | undefined): string {
  const { region } = placeOf(scope);
  if (country) return region === undefined ? country.name : regionName(region);
  const [only, ...others] = Object.entries(scope.where ?? {});
  if (!only) return 'World';
  const { ignore: _, ...condition } = Object(only[1]) as Record<string, unknown>;
  const [[test, operand] = [], ...more] = Object.entries(condition);
  const titles: Partial<Record<string, string>> = {
    'name eq': `Cities named “${String(operand)}”`,
    'name startsWith': `Cities starting with “${String(operand)}”`,
    'population gte': typeof operand === 'number' ? `Cities of ${formatNumber(operand)} or more` : undefined,
  };
  const title = titles[`${only[0]} ${test}`];
  return others.length + more.length === 0 && title ? title : 'Filtered cities';
}

/** The way back up, the name of the scope and what can be done to it. */
export function ScopeHeader({ scope }: { scope: Scope }): ReactNode {
  const { actions } = useStore();
  const place = placeOf(scope);
  const country = useEntity('countries', place.country);
  const openCountry = place.region === undefined ? country : undefined;

  function remove({ cca2 }: Country): void {
    actions.removeCountry(cca2);
    navigate(linkTo(WORLD));
  }

  return (
    <div ref={useFlash<HTMLDivElement>()} className="scope-header">
      <div className="scope-title">
        {Object.keys(scope.where ?? {}).length > 0 && (
          <nav aria-label="Breadcrumb">
            <a href={linkTo(WORLD)}>World</a>
            {place.region !== undefined && (
              <a href={linkTo(scopeWhere({ country: place.country }))}>{country?.name}</a>
            )}
          </nav>
        )}
        <h2 id={SCOPE_HEADING} tabIndex={-1}>
          {titleOf(scope, country)}
        </h2>
      </div>
      <div className="row">
        <FormButton icon="add" label="Add city" form={<CityForm scope={scope} />} />
        {!country && <FormButton icon="add" label="Add country" form={<CountryForm />} />}
        {openCountry && (
          <>
            <FormButton icon="edit" label="Edit country" form={<CountryForm country={openCountry} />} />
            <button className="danger" onClick={() => remove(openCountry)}>
              <Icon name="remove" /> Delete country
            </button>
          </>
        )}
      </div>
      {openCountry && <CountryFacts country={openCountry} />}
    </div>
  );
}

function CountryFacts({ country }: { country: Country }): ReactNode {
  const neighbours = useSelector((world) => neighboursOf(world, country.cca2));
  return (
    <dl className="country-facts">
      <div>
        <dt>Keys</dt>
        <dd className="country-keys">
          {(['cca2', 'cca3', 'ccn3', 'cioc'] as const).map(
            (field) =>
              country[field] && (
                <code key={field} className="badge" title={field}>
                  {country[field]}
                </code>
              ),
          )}
        </dd>
      </div>
      <div>
        <dt>Borders</dt>
        <dd>
          {neighbours.length === 0 && 'None'}
          {neighbours.map(({ cca2, name }, position) => (
            <Fragment key={cca2}>
              {position > 0 && ', '}
              <a href={linkTo(scopeWhere({ country: cca2 }))}>{name}</a>
            </Fragment>
          ))}
        </dd>
      </div>
    </dl>
  );
}
