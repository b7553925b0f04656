import * as React from 'react';

type UseExternalStore = <Value>(
  subscribe: (onChange: () => void) => () => void,
  get: () => Value,
  getOnServer?: () => Value,
) => Value;

/** React 17 renders in one go, so it is enough to read while rendering and look again once that is shown. */
function useOnReact17<Value>(subscribe: (onChange: () => void) => () => void, get: () => Value): Value {
  const value = get();
  const shown = React.useRef({ value, get });
  const [, render] = React.useReducer((renders: number) => renders + 1, 0);
  const renderIfStale = React.useCallback(() => {
    try {
      if (Object.is(shown.current.value, shown.current.get())) return;
    } catch {
      // The render throws it again, to an error boundary, unless a parent unmounts the component first.
    }
    render();
  }, []);

  // React 17 warns of a layout effect on a server, where no effect runs anyway.
  const useEarlyEffect = typeof window === 'undefined' ? React.useEffect : React.useLayoutEffect;
  useEarlyEffect(() => {
    shown.current = { value, get };
    renderIfStale();
  }, [value, get, renderIfStale]);
  React.useEffect(() => {
    renderIfStale();
    return subscribe(renderIfStale);
  }, [subscribe, renderIfStale]);
  return value;
}

/**
 * React's `useSyncExternalStore`, or a stand-in on React 17. React's own shim is not used because it has React
 * as a required peer, which npm would then install in every application that has Keyfold.
 */
export const useSyncExternalStore: UseExternalStore = React.useSyncExternalStore ?? useOnReact17;
