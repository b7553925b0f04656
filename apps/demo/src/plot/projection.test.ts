import { expect, test } from 'vitest';
import { extentOf, project, ticksBetween } from './projection.js';

const at = (longitude: number, latitude: number) => ({ longitude, latitude });

test('a country on both sides of the date line is plotted in one piece', () => {
  const extent = extentOf([at(177, -17), at(-178, -18)]);
  const view = project(extent, 600, 300);
  expect(extent).toEqual({ west: 177, east: 182, south: -18, north: -17 });
  expect(view.x(177)).toBeLessThan(view.x(-178));
});

test.each([
  [[at(8, 47)]],
  [[at(0, 90)]],
  [[at(-179, -77), at(0, 0), at(179, 78)]],
  [[at(-5, 50), at(2, 58)]],
])('every one of %j falls within the plot', (places) => {
  const view = project(extentOf(places), 600, 300);
  for (const { longitude, latitude } of places) {
    expect(Math.abs(view.x(longitude) - 300)).toBeLessThan(300);
    expect(Math.abs(view.y(latitude) - 150)).toBeLessThan(150);
  }
});

test('grid lines fall on round degrees', () => {
  expect(ticksBetween(-7, 23, 4)).toEqual([0, 10, 20]);
});
