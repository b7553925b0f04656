import type { ReactNode } from 'react';
import logo from '../logo.svg';
import { IconButton } from './Icon.js';
import type { Route } from './route.js';
import type { Theme } from './theme.js';

interface HeaderProps {
  readonly view: Route['view'];
  readonly worldLink: string;
  readonly theme: Theme;
  readonly onTheme: (theme: Theme) => void;
  /** The tools of the current view. */
  readonly children: ReactNode;
}

/** The name, the links to the two views and the theme button. */
export function Header({ view, worldLink, theme, onTheme, children }: HeaderProps): ReactNode {
  const otherTheme = theme === 'dark' ? 'light' : 'dark';
  return (
    <header className="masthead">
      <h1>
        <img src={logo} alt="" width="26" height="26" />
        Keyfold <span className="visually-hidden">explorer</span>
      </h1>
      <nav aria-label="Views">
        <a href={worldLink} aria-current={view === 'world' ? 'page' : undefined}>
          World cities
        </a>
        <a href="#view=file" aria-current={view === 'file' ? 'page' : undefined}>
          Open your own file
        </a>
      </nav>
      {children}
      <IconButton
        icon={theme === 'dark' ? 'sun' : 'moon'}
        label={`Use the ${otherTheme} theme`}
        onClick={() => onTheme(otherTheme)}
      />
    </header>
  );
}
