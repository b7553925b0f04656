import { useEffect, useRef, useState, type KeyboardEvent, type PointerEvent, type ReactElement } from 'react';
import { useSyncExternalStore } from '../../../react/src/use-external-store.js';
import type { Monitor } from '../monitor.js';
import { Icon } from '../ui/icons.js';
import type { Navigation } from './navigation.js';
import { Panel } from './panel.js';

/** The dock's height, in percent of the window's. */
const HEIGHT = { min: 25, initial: 50, max: 95, step: 5 };

interface DockProps {
  readonly monitor: Monitor;
  readonly navigation: Navigation;
}

interface ResizerProps {
  readonly height: number;
  readonly onResize: (height: number) => void;
}

function Resizer({ height, onResize }: ResizerProps): ReactElement {
  const resize = (wanted: number): void => onResize(Math.min(Math.max(wanted, HEIGHT.min), HEIGHT.max));

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    resize(height + (event.key === 'ArrowUp' ? HEIGHT.step : -HEIGHT.step));
  }

  function onPointerMove({ currentTarget, pointerId, clientY }: PointerEvent): void {
    if (currentTarget.hasPointerCapture(pointerId)) resize(100 * (1 - clientY / innerHeight));
  }

  return (
    <div
      className="resizer"
      role="separator"
      tabIndex={0}
      aria-label="Height of the devtools"
      aria-valuemin={HEIGHT.min}
      aria-valuemax={HEIGHT.max}
      aria-valuenow={Math.round(height)}
      onKeyDown={onKeyDown}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={onPointerMove}
    />
  );
}

/**
 * A button in the corner of the window that opens the panel along the bottom. Closed, no commit renders it.
 */
export function Dock({ monitor, navigation }: DockProps): ReactElement {
  const [status, setStatus] = useState<'untouched' | 'open' | 'closed'>('untouched');
  const [height, setHeight] = useState(HEIGHT.initial);
  const previewing = useSyncExternalStore(monitor.subscribe, () => monitor.getView().previewing);
  const region = useRef<HTMLElement>(null);

  // The button that was pressed is gone, so the focus moves to what took its place.
  useEffect(() => {
    if (status === 'untouched') return;
    region.current?.querySelector<HTMLElement>('[role=tab][aria-selected=true], .launcher')?.focus();
  }, [status]);

  if (status === 'open') {
    return (
      <section ref={region} className="dock" aria-label="Keyfold devtools" style={{ height: `${height}%` }}>
        <Resizer height={height} onResize={setHeight} />
        <Panel monitor={monitor} navigation={navigation} onClose={() => setStatus('closed')} />
      </section>
    );
  }
  return (
    <section ref={region} className="corner" aria-label="Keyfold devtools">
      {previewing && (
        <button type="button" className="return" onClick={() => monitor.travel(null)}>
          Back to the present
        </button>
      )}
      <button
        type="button"
        className="launcher"
        aria-label="Open Keyfold devtools"
        onClick={() => setStatus('open')}
      >
        <Icon name="key" />
        Keyfold
      </button>
    </section>
  );
}
