import { type ReactNode, useImperativeHandle, useLayoutEffect, useRef, useState, type Ref } from 'react';

/** In pixels. The style sheet gives every row of a scroller this height. */
const ROW_HEIGHT = 36;

/** How many rows are in view. */
export const VISIBLE_ROWS = 12;

/**
 * Browsers cap an element's height at some millions of pixels, which a large file would pass. So the scroll
 * position is a fraction of the rows rather than a distance, which is also why no list library is used.
 */
const TALLEST = 8_000_000;

/** What a parent can do to a scroller. */
export interface ScrollerHandle {
  /** Scrolls the row at a position into view, unless it is there. */
  reveal(position: number): void;
}

interface ScrollerProps {
  readonly ref?: Ref<ScrollerHandle>;
  readonly label: string;
  readonly size: number;
  /** A table with one row of headings and the rows from `start` up to `end`. */
  readonly children: (start: number, end: number) => ReactNode;
}

/** Scrolls through any number of rows, at the cost of those in view. The table stays put and its rows change. */
export function Scroller({ ref, label, size, children }: ScrollerProps): ReactNode {
  const region = useRef<HTMLDivElement>(null);
  const hadFocus = useRef(false);
  const [wanted, setWanted] = useState(0);
  const shown = Math.min(size, VISIBLE_ROWS);
  const beyond = size - shown;
  const start = Math.min(wanted, beyond);
  const travel = Math.min(beyond * ROW_HEIGHT, TALLEST);
  const height = (shown + 1) * ROW_HEIGHT;

  useImperativeHandle(ref, () => ({
    reveal(position) {
      if (position < 0 || (position >= start && position < start + shown)) return;
      region.current!.scrollTop = ((position - VISIBLE_ROWS / 2) / beyond) * travel;
    },
  }));

  // A row that scrolls out of view is removed, and the keys must go on scrolling.
  useLayoutEffect(() => {
    if (hadFocus.current && document.activeElement === document.body)
      region.current!.focus({ preventScroll: true });
    hadFocus.current = false;
  }, [start]);

  return (
    <div
      ref={region}
      className="scroller scroll"
      role="region"
      aria-label={label}
      tabIndex={0}
      onScroll={({ currentTarget }) => {
        const { scrollTop, scrollHeight, clientHeight } = currentTarget;
        hadFocus.current = currentTarget.contains(document.activeElement);
        setWanted(Math.round(Math.max(0, scrollTop / (scrollHeight - clientHeight || 1)) * beyond));
      }}
    >
      {/* The region is as tall as this box, and what overflows the box is what there is to scroll. */}
      <div style={{ height }}>
        <div style={{ height: height + travel }}>{children(start, start + shown)}</div>
      </div>
    </div>
  );
}
