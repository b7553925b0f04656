import type { ReactElement } from 'react';

const PATHS = {
  key: 'M8.5 8a3 3 0 1 1-6 0 3 3 0 0 1 6 0h6v3M11.75 8v2',
  close: 'M4 4l8 8M12 4l-8 8',
  back: 'M10 3L5 8l5 5',
};

/** A line icon. It is decoration: its button carries the name. */
export function Icon({ name }: { readonly name: keyof typeof PATHS }): ReactElement {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
