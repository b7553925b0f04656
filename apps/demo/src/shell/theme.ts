import { useLayoutEffect, useState, useSyncExternalStore } from 'react';

/** The two looks of the page. */
export type Theme = 'light' | 'dark';

// The value is a bare word, so the key carries the format's version.
const STORAGE_KEY = 'keyfold-explorer-theme-v1';
const prefersDark = matchMedia('(prefers-color-scheme: dark)');

function subscribe(listener: () => void): () => void {
  prefersDark.addEventListener('change', listener);
  return () => prefersDark.removeEventListener('change', listener);
}

function readChoice(): Theme | undefined {
  try {
    const saved = localStorage.getItem(STORAGE_KEY);
    return saved === 'light' || saved === 'dark' ? saved : undefined;
  } catch {
    return undefined;
  }
}

/** The theme, which is the system's until the user chooses one, and the way to choose. */
export function useTheme(): [Theme, (theme: Theme) => void] {
  const system = useSyncExternalStore(subscribe, (): Theme => (prefersDark.matches ? 'dark' : 'light'));
  const [choice, setChoice] = useState(readChoice);
  const theme = choice ?? system;

  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);

  function choose(next: Theme): void {
    setChoice(next);
    try {
      localStorage.setItem(STORAGE_KEY, next);
    } catch {
      // Where storage is refused, the choice lasts until the page closes.
    }
  }

  return [theme, choose];
}
