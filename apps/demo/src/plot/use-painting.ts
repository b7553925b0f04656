import { inspect } from 'keyfold/extend';
import { useEffect, useState } from 'react';
import type { RefObject } from 'react';
import { rowsOf } from '../query/spec.js';
import { STREAM_ORIGIN } from '../session/edits.js';
import type { Theme } from '../shell/theme.js';
import { useStore } from '../world/hooks.js';
import { citiesIn, WORLD } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import type { City } from '../world/tables.js';
import { bubblesFor, paintBackdrop, paintCities } from './paint.js';
import type { Bubble } from './paint.js';
import { extentOf, project } from './projection.js';
import type { Projection } from './projection.js';

const MOST_BUBBLES = 300;

/** What is on the canvases. */
export interface Painting {
  readonly view: Projection;
  readonly bubbles: readonly Bubble[];
}

/**
 * Keeps the two canvases within `frame` painted. A painting costs O(n), so it happens at most once a frame,
 * and not for the stream, whose changes are far smaller than a pixel.
 */
export function usePainting(
  frame: RefObject<HTMLElement | null>,
  scope: Scope,
  theme: Theme,
): Painting | undefined {
  const store = useStore();
  const [painting, setPainting] = useState<Painting>();

  useEffect(() => {
    const element = frame.current;
    const [backdrop, foreground] = element?.querySelectorAll('canvas') ?? [];
    if (!element) return;
    const inspector = inspect(store);
    let request = 0;

    function paint(): void {
      if (!element?.clientWidth || !backdrop || !foreground) return;
      const world = inspector.getPreview() ?? store.getState();
      // Table order is much quicker to read than an index's, and dots need no order and no join.
      const everywhere = world.cities.toArray();
      const isCut = scope.limit !== undefined || scope.offset !== undefined;
      const isWorld = !isCut && Object.keys(scope.where ?? {}).length === 0;
      const cities = isWorld
        ? everywhere
        : citiesIn(world, scope)
            .ids()
            .map((id) => world.cities.get(id)!);
      const largest = isWorld
        ? rowsOf<City>(world, 'cities', { ...WORLD, limit: MOST_BUBBLES }).toArray()
        : cities.toSorted((a, b) => b.population - a.population).slice(0, MOST_BUBBLES);
      const view = project(extentOf(cities), element.clientWidth, element.clientHeight);
      const bubbles = bubblesFor(view, largest);
      paintBackdrop(backdrop, view, isWorld ? [] : everywhere);
      paintCities(foreground, view, cities, bubbles);
      setPainting({ view, bubbles });
    }

    function schedule(): void {
      cancelAnimationFrame(request);
      request = requestAnimationFrame(paint);
    }

    // An observer also reports the size that it starts with, which brings the first painting.
    const sizes = new ResizeObserver(schedule);
    sizes.observe(element);
    const stopCommits = store.subscribe(({ origin }) => origin !== STREAM_ORIGIN && schedule());
    const stopPreviews = inspector.subscribeToPreview(schedule);
    return () => {
      cancelAnimationFrame(request);
      sizes.disconnect();
      stopCommits();
      stopPreviews();
    };
  }, [frame, store, scope, theme]);

  return painting;
}
