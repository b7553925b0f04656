// Browsers cap an element's height, some as low as 11 million pixels on a dense screen. So a long list
// scrolls through a fixed number of slots, and slot `i` shows row `i + shift`. The wheel and the keyboard
// leave the shift alone, so they move row by row; a drag of the scrollbar changes it, and so reaches any row.

/** The height of every row, in pixels. */
export const ROW_HEIGHT = 28;

/** This also bounds the virtualizer's work, which is O(slots) whenever their number changes. */
const MAX_SLOTS = 50_000;

/** Within this many pixels of either end the shift is at its limit, so that the end can be reached. */
const MARGIN = 1000 * ROW_HEIGHT;

/** How many rows of a list have a place in the scrolling element at once. */
export function slotCount(rows: number): number {
  return Math.min(rows, MAX_SLOTS);
}

function shiftAlong(rows: number, pixels: number, length: number): number {
  if (rows <= MAX_SLOTS) return 0;
  const progress = (pixels - MARGIN) / (length * ROW_HEIGHT - 2 * MARGIN);
  return Math.round((rows - MAX_SLOTS) * Math.min(Math.max(progress, 0), 1));
}

/** The shift for a scrollbar that was dragged to `scrollTop`. */
export function shiftAtScrollTop(rows: number, scrollTop: number): number {
  return shiftAlong(rows, scrollTop, slotCount(rows));
}

/** The shift and scroll position that put the point `position` pixels down the whole list at the top. */
export function windowAt(rows: number, position: number): { shift: number; scrollTop: number } {
  const shift = shiftAlong(rows, position, rows);
  return { shift, scrollTop: position - shift * ROW_HEIGHT };
}
