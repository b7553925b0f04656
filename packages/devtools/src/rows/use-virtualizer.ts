// The virtualizer's own React adapter has react and react-dom as required peers, so npm would install them in
// every application that has Keyfold. Its core has none.
import {
  elementScroll,
  observeElementRect,
  Virtualizer,
  type VirtualizerOptions,
} from '@tanstack/virtual-core';
import { useLayoutEffect, useReducer, useState } from 'react';
import { flushSync } from 'react-dom';

type Options = VirtualizerOptions<HTMLDivElement, Element>;

/** A virtualizer that renders its component whenever the rows in view change. */
export function useVirtualizer(
  given: Omit<Options, 'observeElementRect' | 'scrollToFn' | 'onChange'>,
): Virtualizer<HTMLDivElement, Element> {
  const [, render] = useReducer((renders: number) => renders + 1, 0);
  const options: Options = {
    ...given,
    observeElementRect,
    scrollToFn: elementScroll,
    // Rows that came a frame after the scroll would show as a blank strip.
    onChange: (_, isScrolling) => (isScrolling ? flushSync(render) : render()),
  };
  const [virtualizer] = useState(() => new Virtualizer(options));
  virtualizer.setOptions(options);
  useLayoutEffect(() => virtualizer._didMount(), [virtualizer]);
  useLayoutEffect(() => virtualizer._willUpdate());
  return virtualizer;
}
