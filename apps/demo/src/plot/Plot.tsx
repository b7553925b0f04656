import { useState } from 'react';
import type { MouseEvent, ReactNode } from 'react';
import { countCities, formatNumber } from '../format.js';
import { useFlash } from '../shell/flash.js';
import { linkTo, navigate } from '../shell/route.js';
import type { Theme } from '../shell/theme.js';
import { useEntity, useSelector } from '../world/hooks.js';
import { citiesIn } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import type { Projection } from './projection.js';
import { usePainting } from './use-painting.js';
import './plot.css';

/** How near a circle's edge the pointer must be, in pixels. */
const REACH = 10;

interface PlotProps {
  readonly scope: Scope;
  readonly city: number | undefined;
  readonly theme: Theme;
}

/** A scope's cities by longitude and latitude. Pointing at a circle is a shortcut to its row in the table. */
export function Plot({ scope, city, theme }: PlotProps): ReactNode {
  const frame = useFlash<HTMLDivElement>();
  const painting = usePainting(frame, scope, theme);
  const size = useSelector((world) => citiesIn(world, scope).size);
  const [hovered, setHovered] = useState<number>();

  function cityAt({ clientX, clientY, currentTarget }: MouseEvent): number | undefined {
    const { left, top } = currentTarget.getBoundingClientRect();
    let nearest: { id?: number; distance: number } = { distance: REACH };
    for (const { city, x, y, radius } of painting?.bubbles ?? []) {
      const distance = Math.hypot(clientX - left - x, clientY - top - y) - radius / 2;
      if (distance < nearest.distance) nearest = { id: city.id, distance };
    }
    return nearest.id;
  }

  function open(event: MouseEvent): void {
    const id = cityAt(event);
    if (id !== undefined) navigate(linkTo(scope, id));
  }

  return (
    <div
      ref={frame}
      className="plot"
      role="img"
      aria-label={`Plot of ${countCities(size)} by longitude and latitude`}
      style={{ cursor: hovered === undefined ? undefined : 'pointer' }}
      onPointerMove={(event) => setHovered(cityAt(event))}
      onPointerLeave={() => setHovered(undefined)}
      onClick={open}
    >
      <canvas className="plot-backdrop" />
      <canvas className="plot-cities" />
      {painting && city !== undefined && <Marker id={city} view={painting.view} />}
      {painting && hovered !== undefined && hovered !== city && <Marker id={hovered} view={painting.view} />}
    </div>
  );
}

function Marker({ id, view }: { id: number; view: Projection }): ReactNode {
  const city = useEntity('cities', id);
  if (!city) return null;
  const left = view.x(city.longitude);
  return (
    <div
      className="plot-marker"
      data-side={left > view.width / 2 ? 'left' : 'right'}
      style={{ left, top: view.y(city.latitude) }}
    >
      <span>
        <strong>{city.name}</strong> {formatNumber(city.population)}
      </span>
    </div>
  );
}
