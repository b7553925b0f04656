import { deepEqual } from 'keyfold/extend';
import { type ReactNode, useEffect, useEffectEvent, useId, useState } from 'react';
import { BLANK, conditionFor, type Entry, entryFor, type Field, MATCHES } from './fields.js';

/** Long enough for a word to be one query and one step of the back button. */
const PAUSE_MS = 250;

const EXAMPLES = {
  text: 'Any',
  list: 'Has…',
  number: '< 100 or 5..20',
  count: '1m+ or 5k..20k',
  date: '2023..2024-06',
};

interface FilterFieldProps {
  readonly field: Field;
  readonly condition: unknown;
  readonly onChange: (condition: unknown) => void;
  readonly autoFocus: boolean;
}

/** The control for one path: a menu, or a box whose text becomes a condition once typing pauses. */
export function FilterField({ field, condition, onChange, autoFocus }: FilterFieldProps): ReactNode {
  const id = useId();
  const [state, setState] = useState({
    condition,
    entry: entryFor(field, condition) ?? BLANK,
    isTyping: false,
  });
  const { entry, isTyping } = state;
  const typed = conditionFor(field, entry);
  // What was typed stays as it is spelt, unless the condition was changed from elsewhere.
  if (!deepEqual(condition, state.condition)) {
    const isOwn = isTyping || deepEqual(typed, condition);
    setState({ condition, isTyping, entry: isOwn ? entry : (entryFor(field, condition) ?? BLANK) });
  }

  function settle(): void {
    if (!isTyping) return;
    setState({ ...state, isTyping: false });
    if (typed !== null) onChange(typed);
  }
  const onPause = useEffectEvent(settle);
  useEffect(() => {
    const timer = setTimeout(() => onPause(), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [entry]);
  const type = (changes: Partial<Entry>): void =>
    setState({ condition, entry: { ...entry, ...changes }, isTyping: true });
  const isInvalid = typed === null && !isTyping;

  return (
    <div className="field filter" data-active={condition !== undefined}>
      <div>
        <label htmlFor={id} title={field.label}>
          {field.label}
        </label>
        {field.kind === 'text' && !field.options && (
          <select
            aria-label={`How ${field.label} is matched`}
            value={entry.match}
            onChange={({ target }) => type({ match: target.value as Entry['match'] })}
          >
            {Object.entries(MATCHES).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </select>
        )}
      </div>
      {field.options ? (
        <select
          id={id}
          autoFocus={autoFocus}
          value={entryFor(field, condition)?.text ?? ''}
          onChange={({ target }) => onChange(conditionFor(field, { ...BLANK, text: target.value }))}
        >
          <option value="">Any</option>
          {field.options.map(({ label }, at) => (
            <option key={at} value={at}>
              {label}
            </option>
          ))}
        </select>
      ) : (
        <input
          id={id}
          autoFocus={autoFocus}
          autoComplete="off"
          spellCheck={false}
          maxLength={200}
          placeholder={EXAMPLES[field.kind]}
          value={entry.text}
          aria-invalid={isInvalid}
          aria-describedby={isInvalid ? `${id}-problem` : undefined}
          onChange={({ target }) => type({ text: target.value })}
          onBlur={settle}
          onKeyDown={({ key }) => key === 'Enter' && settle()}
        />
      )}
      {isInvalid && (
        <small id={`${id}-problem`} role="alert">
          Not applied. Try {EXAMPLES[field.kind]}.
        </small>
      )}
    </div>
  );
}
