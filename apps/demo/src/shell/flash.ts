import { useEffect, useRef } from 'react';
import type { RefObject } from 'react';

// Not React state: flipping the switch would then render, and flash, every component.
let isFlashing = false;

/** Turns the flashing of renders on or off. */
export function setFlashing(on: boolean): void {
  isFlashing = on;
}

/** A ref for a component's outermost element, which then flashes each time that the component renders. */
export function useFlash<Target extends HTMLElement>(): RefObject<Target | null> {
  const ref = useRef<Target>(null);
  useEffect(() => {
    if (!isFlashing) return;
    const outline = { outlineStyle: 'solid', outlineWidth: '2px', outlineOffset: '-2px' };
    ref.current?.animate(
      [
        { ...outline, outlineColor: 'var(--highlight)' },
        { ...outline, outlineColor: 'transparent' },
      ],
      { id: 'render', duration: 600, easing: 'ease-out' },
    );
  });
  return ref;
}
