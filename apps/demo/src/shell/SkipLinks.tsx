import type { MouseEvent, ReactNode } from 'react';

const TARGETS = [
  ['Skip to the results', '.scroller'],
  ['Skip to the devtools', '[data-devtools]'],
] as const;

/** The first stops for Tab. They move the focus themselves, since the address's fragment holds the route. */
export function SkipLinks({ hasDevtools }: { hasDevtools: boolean }): ReactNode {
  function skip(event: MouseEvent, selector: string): void {
    event.preventDefault();
    const onShow = [...document.querySelectorAll<HTMLElement>(selector)].find(
      ({ offsetParent }) => offsetParent,
    );
    (onShow ?? document.querySelector('main'))?.focus();
  }
  return (
    <nav className="skip-links" aria-label="Shortcuts">
      {TARGETS.slice(0, hasDevtools ? 2 : 1).map(([label, selector]) => (
        <a key={label} className="button primary" href="#main" onClick={(event) => skip(event, selector)}>
          {label}
        </a>
      ))}
    </nav>
  );
}
