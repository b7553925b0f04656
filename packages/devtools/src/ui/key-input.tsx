import type { InputHTMLAttributes, ReactElement } from 'react';
import { attempt } from '../attempt.js';
import { typeName } from '../literals/format.js';
import { readKey } from '../literals/typed-key.js';

/** Keeps browsers from correcting or completing what is typed as code. */
export const VERBATIM: InputHTMLAttributes<HTMLInputElement> = {
  autoCapitalize: 'off',
  autoComplete: 'off',
  autoCorrect: 'off',
  spellCheck: false,
};

interface KeyInputProps {
  readonly label: string;
  readonly placeholder: string;
  readonly text: string;
  readonly onChange: (text: string) => void;
  /** How the text is read. Default: `readKey`. */
  readonly read?: (text: string) => unknown;
}

/** A box for a key, which names the type that it reads, since `7` and `'7'` are different keys. */
export function KeyInput({
  label,
  placeholder,
  text,
  onChange,
  read = readKey,
}: KeyInputProps): ReactElement {
  const key = text === '' ? undefined : attempt(() => read(text));
  return (
    <span className="key-input">
      <input
        {...VERBATIM}
        aria-label={label}
        aria-invalid={key?.ok === false}
        placeholder={placeholder}
        value={text}
        onChange={(event) => onChange(event.target.value)}
      />
      {key?.ok && <small>{typeName(key.value)}</small>}
    </span>
  );
}
