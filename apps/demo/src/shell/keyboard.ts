import { useEffect, useEffectEvent } from 'react';

/** The id of the heading over the cities on show. */
export const SCOPE_HEADING = 'scope-heading';

/** Handles keys pressed anywhere but in a text field or a dialog, which have their own uses for them. */
export function useShortcuts(onKey: (event: KeyboardEvent) => void): void {
  const handle = useEffectEvent((event: KeyboardEvent) => {
    const [target] = event.composedPath();
    const ownsKeys = 'input:not([type=checkbox]), textarea, select, dialog';
    if (!event.defaultPrevented && !(target instanceof Element && target.closest(ownsKeys))) onKey(event);
  });
  useEffect(() => {
    addEventListener('keydown', handle);
    return () => removeEventListener('keydown', handle);
  }, []);
}

/** Gives the focus to the heading if, once React has rendered, the element that had it is gone. */
export function rescueFocus(options?: FocusOptions): void {
  requestAnimationFrame(() => {
    if (document.activeElement === document.body) document.getElementById(SCOPE_HEADING)?.focus(options);
  });
}
