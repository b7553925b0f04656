import { formatLatitude, formatLongitude } from '../format.js';
import type { City } from '../world/tables.js';
import { ticksBetween } from './projection.js';
import type { Projection } from './projection.js';

/** A city drawn as a circle, in CSS pixels. */
export interface Bubble {
  readonly city: City;
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/** Clears a canvas and sets it to draw in CSS pixels, in its CSS colour and font. */
function prepare(canvas: HTMLCanvasElement, { width, height }: Projection): CanvasRenderingContext2D {
  canvas.width = Math.ceil(width * devicePixelRatio);
  canvas.height = Math.ceil(height * devicePixelRatio);
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  const { color, fontFamily } = getComputedStyle(canvas);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.fillStyle = context.strokeStyle = color;
  context.font = `10px ${fontFamily}`;
  return context;
}

/** Writes each city straight into the pixels, since 135,000 drawing calls would hold up the page. */
function paintDots(
  context: CanvasRenderingContext2D,
  view: Projection,
  cities: Iterable<City>,
  ink: number,
): void {
  const { width, height } = context.canvas;
  const image = context.createImageData(width, height);
  const isCloseUp = view.visible.east - view.visible.west < 90;
  const ratio = devicePixelRatio;
  const size = Math.max(1, Math.round(ratio * (isCloseUp ? 1.6 : 0.7)));
  for (const { longitude, latitude } of cities) {
    const left = Math.round(view.x(longitude) * ratio - size / 2);
    const top = Math.round(view.y(latitude) * ratio - size / 2);
    if (left < 0 || top < 0 || left + size > width || top + size > height) continue;
    for (let y = top; y < top + size; y++) {
      for (let x = left; x < left + size; x++) {
        const alpha = 4 * (y * width + x) + 3;
        const before = image.data[alpha] as number;
        image.data[alpha] = before + (255 - before) * ink;
      }
    }
  }
  context.putImageData(image, 0, 0);
  context.globalCompositeOperation = 'source-in';
  context.fillRect(0, 0, width, height);
  context.globalCompositeOperation = 'source-over';
}

/** Paints the grid of degrees over every city, faintly: they trace the coasts, with no map to fetch. O(n). */
export function paintBackdrop(canvas: HTMLCanvasElement, view: Projection, cities: Iterable<City>): void {
  const context = prepare(canvas, view);
  const { west, east, south, north } = view.visible;
  // Where cities crowd, their dots add up to no more than this, so that those on show stand out.
  context.globalAlpha = 0.45;
  paintDots(context, view, cities, 0.35);

  function rule(x: number, y: number, width: number, height: number): void {
    context.globalAlpha = 0.13;
    context.fillRect(Math.round(x), Math.round(y), width, height);
    context.globalAlpha = 1;
  }
  function label(text: string, x: number, y: number): void {
    context.clearRect(x - 2, y - 10, context.measureText(text).width + 4, 13);
    context.fillText(text, x, y);
  }
  for (const longitude of ticksBetween(west, east, view.width / 80)) {
    const x = view.x(longitude);
    rule(x, 0, 1, view.height);
    if (x < view.width - 44) label(formatLongitude(longitude), x + 4, view.height - 6);
  }
  for (const latitude of ticksBetween(south, north, view.height / 50)) {
    const y = view.y(latitude);
    rule(0, y, view.width, 1);
    if (y > 16 && y < view.height - 20) label(formatLatitude(latitude), 6, y - 4);
  }
}

/** Circles for some cities, largest first, with areas in proportion to their populations. */
export function bubblesFor(view: Projection, largest: readonly City[]): Bubble[] {
  const most = Math.max(1, largest[0]?.population ?? 1);
  const isCloseUp = view.visible.east - view.visible.west < 180;
  const [smallest, biggest] = isCloseUp ? [1.8, view.width / 45] : [1, view.width / 95];
  return largest.map((city) => ({
    city,
    x: view.x(city.longitude),
    y: view.y(city.latitude),
    radius: Math.max(smallest, Math.min(biggest, 16) * Math.sqrt(city.population / most)),
  }));
}

/** Paints a dot for every city of the slice, and a circle for the largest. O(k). */
export function paintCities(
  canvas: HTMLCanvasElement,
  view: Projection,
  cities: Iterable<City>,
  bubbles: readonly Bubble[],
): void {
  const context = prepare(canvas, view);
  paintDots(context, view, cities, 0.3);
  context.lineWidth = 0.75;
  for (const { x, y, radius } of bubbles) {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.globalAlpha = radius > 2.5 ? 0.22 : 0.5;
    context.fill();
    context.globalAlpha = 0.75;
    context.stroke();
  }
}
