import { observeElementOffset } from '@tanstack/virtual-core';
import { useLayoutEffect, useReducer, useRef, type MutableRefObject } from 'react';
import { ROW_HEIGHT, shiftAtScrollTop, slotCount, windowAt } from './row-window.js';
import { useVirtualizer } from './use-virtualizer.js';

/** A longer step than this, in one scroll event, comes from the scrollbar. */
const JUMP = 1500;

/** The rows to render, and the means to move among them. */
export interface VirtualRows {
  /** For the element that scrolls. */
  readonly scroller: MutableRefObject<HTMLDivElement | null>;
  /** The height of the element that holds the rows. */
  readonly height: number;
  readonly rows: readonly { readonly index: number; readonly top: number }[];
  /** Scrolls as little as it takes to show a row. */
  reveal(index: number): void;
  /** The row that a key such as ArrowDown or End leads to from the active one, if it is such a key. */
  rowFor(key: string): number | undefined;
}

/**
 * Virtualizes any number of rows. The `active` one is always rendered, since it may hold the focus or be
 * named by `aria-activedescendant`. `headerHeight` is what a sticky header covers.
 */
export function useVirtualRows(count: number, active: number, headerHeight = 0): VirtualRows {
  const scroller = useRef<HTMLDivElement | null>(null);
  // Not state: the shift must change in the very render that the virtualizer makes for the new offset.
  const view = useRef({ count, shift: 0, scrollTop: 0, nextShift: undefined as number | undefined }).current;
  const [, render] = useReducer((renders: number) => renders + 1, 0);
  const slots = slotCount(count);

  useLayoutEffect(() => {
    view.count = count;
    view.shift = Math.min(view.shift, count - slots);
  }, [view, count, slots]);

  function scrollTo(position: number): void {
    const element = scroller.current;
    if (!element) return;
    const { shift, scrollTop } = windowAt(view.count, position);
    const before = element.scrollTop;
    element.scrollTop = scrollTop;
    if (element.scrollTop !== before || view.nextShift !== undefined) view.nextShift = shift;
    else if (shift !== view.shift) {
      view.shift = shift;
      render();
    }
  }

  function position(): number {
    return (scroller.current?.scrollTop ?? 0) + (view.nextShift ?? view.shift) * ROW_HEIGHT;
  }

  const virtualizer = useVirtualizer({
    count: slots,
    overscan: 6,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    observeElementOffset: (instance, report) =>
      observeElementOffset(instance, (scrollTop, isScrolling) => {
        const jumped = Math.abs(scrollTop - view.scrollTop) > JUMP;
        view.shift = view.nextShift ?? (jumped ? shiftAtScrollTop(view.count, scrollTop) : view.shift);
        view.nextShift = undefined;
        view.scrollTop = scrollTop;
        report(scrollTop, isScrolling);
        // At rest, the scrollbar moves to where it belongs. The same rows stay in view.
        if (!isScrolling && view.count > slotCount(view.count)) scrollTo(position());
      }),
  });

  const shift = Math.min(view.shift, count - slots);
  const indexes = virtualizer.getVirtualItems().map((item) => item.index + shift);
  if (active >= 0 && active < count && !indexes.includes(active)) indexes.push(active);

  const visibleHeight = (): number =>
    Math.max((scroller.current?.clientHeight ?? 0) - headerHeight, ROW_HEIGHT);

  return {
    scroller,
    height: slots * ROW_HEIGHT,
    rows: indexes
      .sort((a, b) => a - b)
      // An active row with no slot waits above the top, where it cannot lengthen the list.
      .map((index) => ({
        index,
        top: (index < shift || index - shift >= slots ? -9 : index - shift) * ROW_HEIGHT,
      })),
    reveal(index) {
      const top = index * ROW_HEIGHT;
      if (top < position()) scrollTo(top);
      else if (top + ROW_HEIGHT > position() + visibleHeight()) scrollTo(top + ROW_HEIGHT - visibleHeight());
    },
    rowFor(key) {
      const page = Math.floor(visibleHeight() / ROW_HEIGHT);
      const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -count, End: count };
      if (count === 0 || !Object.hasOwn(steps, key)) return undefined;
      return Math.min(Math.max(active + steps[key as keyof typeof steps], 0), count - 1);
    },
  };
}
