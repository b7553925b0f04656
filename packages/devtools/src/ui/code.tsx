import { Fragment, useRef, useState, type ReactElement } from 'react';

/** A piece of code with a button that copies it. `name` says which, to those who cannot see it. */
export function Code({
  name,
  children: code,
}: {
  readonly name: string;
  readonly children: string;
}): ReactElement {
  const element = useRef<HTMLElement>(null);
  const [last, setLast] = useState({ code: '', result: '' });

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(code);
      setLast({ code, result: 'Copied' });
    } catch {
      // Plain HTTP has no clipboard, and a frame may be denied it.
      if (element.current) getSelection()?.selectAllChildren(element.current);
      setLast({ code, result: 'Selected: copy it with the keyboard' });
    }
  }

  return (
    <div className="code">
      <code ref={element}>
        {code.split(/(?=\.by\b|\.\w+\()/).map((part, position) => (
          <Fragment key={position}>
            <wbr />
            {part}
          </Fragment>
        ))}
      </code>
      <span className="muted" role="status">
        {last.code === code && last.result}
      </span>
      <button type="button" aria-label={`Copy ${name}`} onClick={copy}>
        Copy
      </button>
    </div>
  );
}
