/** A place on the globe, in degrees. */
export interface Position {
  readonly longitude: number;
  readonly latitude: number;
}

/** A box on the globe. `east` is over 180 if the box crosses the date line. */
export interface Extent {
  readonly west: number;
  readonly east: number;
  readonly south: number;
  readonly north: number;
}

/** Turns degrees into pixels, on a grid of straight meridians and parallels. */
export interface Projection {
  readonly width: number;
  readonly height: number;
  /** What the whole plot covers. */
  readonly visible: Extent;
  x(longitude: number): number;
  y(latitude: number): number;
}

const WHOLE_WORLD: Extent = { west: -180, east: 180, south: -56, north: 78 };
const SMALLEST_SPAN = 0.4;
const MARGIN = 18;

/** The smallest box around some places. For Russia or Fiji it crosses the date line. O(k). */
export function extentOf(places: Iterable<Position>): Extent {
  let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
  let [pacificWest, pacificEast] = [Infinity, -Infinity];
  for (const { longitude, latitude } of places) {
    const eastward = longitude < 0 ? longitude + 360 : longitude;
    west = Math.min(west, longitude);
    east = Math.max(east, longitude);
    pacificWest = Math.min(pacificWest, eastward);
    pacificEast = Math.max(pacificEast, eastward);
    south = Math.min(south, latitude);
    north = Math.max(north, latitude);
  }
  if (west > east) return WHOLE_WORLD;
  const crossesDateLine = pacificEast - pacificWest < Math.min(180, east - west - 1);
  return crossesDateLine
    ? { west: pacificWest, east: pacificEast, south, north }
    : { west, east, south, north };
}

/** Fits a box into a plot, narrowing the degrees of longitude as the globe does at the box's middle. */
export function project({ west, east, south, north }: Extent, width: number, height: number): Projection {
  const middle = { longitude: (west + east) / 2, latitude: (south + north) / 2 };
  const narrowing = Math.max(0.2, Math.cos((middle.latitude * Math.PI) / 180));
  const yScale = Math.min(
    Math.max(1, width - 2 * MARGIN) / (Math.max(east - west, SMALLEST_SPAN) * narrowing),
    Math.max(1, height - 2 * MARGIN) / Math.max(north - south, SMALLEST_SPAN),
  );
  const xScale = yScale * narrowing;
  const [halfAcross, halfDown] = [Math.min(180, width / 2 / xScale), height / 2 / yScale];
  return {
    width,
    height,
    visible: {
      west: middle.longitude - halfAcross,
      east: middle.longitude + halfAcross,
      south: Math.max(-90, middle.latitude - halfDown),
      north: Math.min(90, middle.latitude + halfDown),
    },
    x(longitude) {
      const offset = longitude - middle.longitude;
      return width / 2 + (offset - 360 * Math.round(offset / 360)) * xScale;
    },
    y: (latitude) => height / 2 - (latitude - middle.latitude) * yScale,
  };
}

/** At most about `most` round numbers of degrees, evenly spaced between two others. */
export function ticksBetween(from: number, to: number, most: number): number[] {
  const step = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60].find((size) => (to - from) / size <= most) ?? 90;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, count) => (first + count) * step);
}
