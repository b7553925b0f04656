import { type ReactNode, useId } from 'react';
import type { Answers, Choice } from '../reader/index.js';

interface ChoicesProps {
  readonly choices: readonly Choice[];
  readonly notes: readonly string[];
  readonly answers: Answers;
  /** Whether the file could not be read, in which case the way out is among the options. */
  readonly isRefused: boolean;
  readonly onAnswer: (id: string, value: string) => void;
}

/** How a file was read: first what was in doubt, then what was changed, then what else can be chosen. */
export function Choices({ choices, notes, answers, isRefused, onAnswer }: ChoicesProps): ReactNode {
  const id = useId();
  const doubtful = choices.filter(({ doubt }) => doubt !== undefined);
  const settled = choices.filter(({ doubt }) => doubt === undefined);

  function field(choice: Choice, describedBy?: string): ReactNode {
    // An answer shows at once, although the reading that uses it may take a while.
    const answer = choice.options.find(({ value }) => value === answers[choice.id]);
    return (
      <label className="field" key={choice.id}>
        {choice.label}
        <select
          value={answer?.value ?? choice.value}
          aria-describedby={describedBy}
          onChange={({ target }) => onAnswer(choice.id, target.value)}
        >
          {choice.options.map(({ value, label }) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </label>
    );
  }

  return (
    <>
      {doubtful.length > 0 && (
        <ul className="own-file-list" aria-label="To check">
          {doubtful.map((choice, at) => (
            <li key={choice.id} className={`own-file-doubt alert ${choice.id in answers ? '' : 'warning'}`}>
              <p id={`${id}-${at}`}>{choice.doubt}</p>
              {field(choice, `${id}-${at}`)}
            </li>
          ))}
        </ul>
      )}
      {notes.length > 0 && (
        <ul className="own-file-notes alert" aria-label="Notes">
          {notes.map((note, at) => (
            <li key={at}>{note}</li>
          ))}
        </ul>
      )}
      {settled.length > 0 && (
        // Only ever opened from here: closing it once the file reads would hide the focused control.
        <details ref={(details) => void (details && isRefused && (details.open = true))}>
          <summary>Reading options</summary>
          <div className="own-file-fields">{settled.map((choice) => field(choice))}</div>
        </details>
      )}
    </>
  );
}
