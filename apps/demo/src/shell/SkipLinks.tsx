import type { MouseEvent, ReactNode } from 'react';

const TARGETS = { 'Skip to the results': '.scroller', 'Skip to the devtools': '[data-devtools]' };

/** The first stops for Tab. They move the focus themselves, since the address's fragment holds the route. */
export function SkipLinks(): ReactNode {
  function skip(event: MouseEvent, selector: string): void {
    event.preventDefault();
    const onShow = [...document.querySelectorAll<HTMLElement>(selector)].find(
      ({ offsetParent }) => offsetParent,
    );
    (onShow ?? document.querySelector('main'))?.focus();
  }
  return (
    <nav className="skip-links" aria-label="Shortcuts">
      {Object.entries(TARGETS).map(([label, selector]) => (
        <a key={label} className="button primary" href="#main" onClick={(event) => skip(event, selector)}>
          {label}
        </a>
      ))}
    </nav>
  );
}
