import { createContext, useContext } from 'react';
import type { Monitor, View } from '../monitor.js';
import type { Navigation } from './navigation.js';

/** What every part of an open panel shares. */
export interface PanelState {
  readonly monitor: Monitor;
  readonly view: View;
  readonly navigation: Navigation;
}

/** Provided by the panel. */
export const PanelContext = /* @__PURE__ */ createContext<PanelState | null>(null);

/** The state of the enclosing panel. */
export function usePanel(): PanelState {
  return useContext(PanelContext) as PanelState;
}
