import { memo, useId, useRef, useState } from 'react';
import type { ReactNode, SubmitEvent } from 'react';
import { flushSync } from 'react-dom';
import { formatNumber, regionName } from '../format.js';
import { explain } from '../forms/explain.js';
import { useFlash } from '../shell/flash.js';
import { Icon, IconButton } from '../shell/Icon.js';
import { linkTo } from '../shell/route.js';
import { useEntity, useSelector, useStore } from '../world/hooks.js';
import type { Scope } from '../world/queries.js';
import type { City } from '../world/tables.js';

interface CityRowProps {
  readonly id: number;
  readonly scope: Scope;
  readonly isOpen: boolean;
}

/** One city. It renders when that city or its country's name changes, and not when another does. */
export const CityRow = memo(function CityRow({ id, scope, isOpen }: CityRowProps): ReactNode {
  const { actions } = useStore();
  const row = useFlash<HTMLTableRowElement>();
  const city = useEntity('cities', id);
  const countryName = useSelector((world) => world.countries.get(city?.country)?.name);
  if (!city) return null;
  // A narrow screen has no column for it, and shows it under the name.
  const place = `${countryName} · ${regionName(city.region)}`;

  return (
    <tr ref={row} aria-current={isOpen || undefined}>
      <th scope="row">
        <a href={linkTo(scope, id)}>{city.name}</a>
        <small className="muted">{place}</small>
      </th>
      <td className="city-place muted">{place}</td>
      <td className="city-population number">
        <Population city={city} />
      </td>
      <td className="city-actions">
        <IconButton icon="remove" label={`Delete ${city.name}`} onClick={() => actions.removeCity(id)} />
      </td>
    </tr>
  );
});

/** A figure that turns into a field when pressed. */
function Population({ city }: { city: City }): ReactNode {
  const store = useStore();
  const button = useRef<HTMLButtonElement>(null);
  const problemId = useId();
  const [draft, setDraft] = useState<{ readonly from: number; readonly problem?: string }>();

  function close(): void {
    flushSync(() => setDraft(undefined));
    button.current?.focus();
  }

  if (!draft) {
    return (
      <button
        ref={button}
        className="quiet"
        title="Edit the population"
        aria-label={`${formatNumber(city.population)}. Edit the population of ${city.name}`}
        onClick={() => setDraft({ from: city.population })}
      >
        {formatNumber(city.population)}
      </button>
    );
  }

  const { from, problem } = draft;
  function save(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const population = (event.currentTarget.elements[0] as HTMLInputElement).valueAsNumber;
    try {
      if (population !== from) store.actions.editCity(city.id, { population });
      close();
    } catch (error) {
      setDraft({ from, problem: explain(error, store.getState()).message });
    }
  }

  return (
    <form noValidate onSubmit={save} onKeyDown={(event) => event.key === 'Escape' && close()}>
      <input
        type="number"
        min={0}
        autoFocus
        aria-label={`Population of ${city.name}`}
        aria-invalid={problem !== undefined}
        aria-describedby={problem && problemId}
        defaultValue={from}
        onFocus={(event) => event.target.select()}
      />
      <button className="primary icon-button" aria-label="Save" title="Save">
        <Icon name="check" />
      </button>
      <IconButton icon="close" label="Cancel" onClick={close} />
      {problem && (
        <p id={problemId} role="alert">
          {problem}
        </p>
      )}
    </form>
  );
}
