import type { Page } from 'playwright-core';

/** What a page did while it was watched. */
export interface Watch {
  /** The time between each frame and the next, in milliseconds. */
  readonly gaps: readonly number[];
  /** The updates that the page says it committed, for each second. */
  readonly rates: readonly number[];
  /** In how many frames the list's text differed from that of the frame before. */
  readonly redrawn: number;
  /** The share of the time in which the page's thread had work. */
  readonly busy: number;
}

/** Runs in the page, so it can use nothing from this module. */
function record({
  duration,
  scrollBy,
}: {
  duration: number;
  scrollBy: number;
}): Promise<Omit<Watch, 'busy'>> {
  const list = document.querySelector('.results .scroller')!;
  const gaps: number[] = [];
  const rates: number[] = [];
  let [start, last, redrawn, text] = [0, 0, 0, list.textContent];
  return new Promise((resolve) => {
    requestAnimationFrame(function onFrame(now) {
      if (start === 0) start = now;
      else gaps.push(now - last);
      last = now;
      if (text !== (text = list.textContent)) redrawn++;
      if (now - start >= 1000 * (rates.length + 1)) {
        rates.push(Number(document.querySelector('.stream-rate')!.textContent.replace(/\D/g, '')));
      }
      if (scrollBy !== 0) list.scrollTop += scrollBy;
      if (now - start < duration) requestAnimationFrame(onFrame);
      else resolve({ gaps, rates, redrawn });
    });
  });
}

/** Counts the explorer's frames for a time, scrolling its list by some pixels in each. */
export async function watchFrames(page: Page, duration: number, scrollBy: number): Promise<Watch> {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  async function clocks(): Promise<{ now: number; worked: number }> {
    const { metrics } = await session.send('Performance.getMetrics');
    const read = (metric: string): number => metrics.find(({ name }) => name === metric)!.value;
    return { now: read('Timestamp'), worked: read('TaskDuration') };
  }
  const before = await clocks();
  const recorded = await page.evaluate(record, { duration, scrollBy });
  const after = await clocks();
  await session.detach();
  return { ...recorded, busy: (after.worked - before.worked) / (after.now - before.now) };
}
