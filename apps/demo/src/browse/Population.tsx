import { inspect } from 'keyfold/extend';
import {
  type FocusEvent,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useId,
  useRef,
  useState,
} from 'react';
import { flushSync } from 'react-dom';
import { formatNumber } from '../format.js';
import { explain } from '../forms/explain.js';
import { readPopulation } from '../forms/numbers.js';
import { Icon, IconButton } from '../shell/Icon.js';
import { useStore } from '../world/hooks.js';
import type { City } from '../world/tables.js';

interface PopulationProps {
  readonly city: Pick<City, 'id' | 'name' | 'population'>;
}

/** A figure that turns into a field when pressed. */
export function Population({ city }: PopulationProps): ReactNode {
  const button = useRef<HTMLButtonElement>(null);
  const [isEditing, setEditing] = useState(false);

  function finish(): void {
    flushSync(() => setEditing(false));
    button.current?.focus();
  }

  if (isEditing) return <Editor city={city} onFinish={finish} onLeave={setEditing} />;
  return (
    <button
      ref={button}
      className="quiet"
      title="Edit the population"
      aria-label={`${formatNumber(city.population)}. Edit the population of ${city.name}`}
      onClick={() => setEditing(true)}
    >
      {formatNumber(city.population)}
    </button>
  );
}

interface EditorProps extends PopulationProps {
  /** Closes it, and gives the focus back to the figure. */
  readonly onFinish: () => void;
  /** Closes it, and leaves the focus where it has gone. */
  readonly onLeave: (isEditing: false) => void;
}

function Editor({ city, onFinish, onLeave }: EditorProps): ReactNode {
  const store = useStore();
  const problemId = useId();
  const isFinished = useRef(false);
  // An edit goes to the present, so it starts from there, even while the page shows the past.
  const [from] = useState(() => (store.getState().cities.get(city.id) ?? city).population);
  const [text, setText] = useState(`${from}`);
  const [problem, setProblem] = useState<string>();
  const population = readPopulation(text);

  useEffect(() => inspect(store).subscribeToPreview(() => onLeave(false)), [store, onLeave]);

  function save(): boolean {
    try {
      if (population !== from) store.actions.editCity(city.id, { population });
      return true;
    } catch (error) {
      setProblem(explain(error, store.getState()).message);
      return false;
    }
  }

  function finish(): void {
    isFinished.current = true;
    onFinish();
  }

  /** As in a spreadsheet, moving on keeps what was typed, if it is valid. Another window is not moving on. */
  function onBlur({ currentTarget, relatedTarget }: FocusEvent): void {
    if (isFinished.current || currentTarget.contains(relatedTarget) || !document.hasFocus()) return;
    save();
    onLeave(false);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (event.key === 'Escape') finish();
    if (!step || Number.isNaN(population)) return;
    event.preventDefault();
    setText(`${Math.max(0, population + step)}`);
  }

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (save()) finish();
      }}
      onBlur={onBlur}
      onKeyDown={onKeyDown}
      // Safari gives a pressed button no focus, so Cancel would count as moving on.
      onMouseDown={(event) => (event.target as Element).closest('button') && event.preventDefault()}
    >
      <input
        role="spinbutton"
        autoFocus
        autoComplete="off"
        aria-label={`Population of ${city.name}`}
        aria-valuenow={Number.isNaN(population) ? undefined : population}
        aria-invalid={problem !== undefined}
        aria-describedby={problem && problemId}
        value={text}
        onChange={({ target }) => setText(target.value)}
        onFocus={({ target }) => target.select()}
      />
      <button className="primary icon-button" aria-label="Save" title="Save">
        <Icon name="check" />
      </button>
      <IconButton icon="close" label="Cancel" onClick={finish} />
      {problem && (
        <p id={problemId} className="alert error" role="alert">
          {problem}
        </p>
      )}
    </form>
  );
}
