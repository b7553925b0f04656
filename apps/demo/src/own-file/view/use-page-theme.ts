import { useSyncExternalStore } from 'react';
import type { Theme } from '../../shell/theme.js';

function subscribe(listener: () => void): () => void {
  const observer = new MutationObserver(listener);
  observer.observe(document.documentElement, { attributeFilter: ['data-theme'] });
  return () => observer.disconnect();
}

/** The theme that the page is showing, which may not be the system's. */
export function usePageTheme(): Theme | undefined {
  return useSyncExternalStore(subscribe, () => document.documentElement.dataset.theme as Theme | undefined);
}
