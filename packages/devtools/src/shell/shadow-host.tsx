import { useEffect, useRef, useState, type ReactElement, type ReactNode, type SyntheticEvent } from 'react';
import { createPortal } from 'react-dom';
import { STYLES } from '../styles/index.js';

interface ShadowHostProps {
  readonly placement: string;
  readonly theme: string;
  readonly children: ReactNode;
}

function attachStyledShadow(host: HTMLElement): ShadowRoot {
  const root = host.attachShadow({ mode: 'open' });
  const page = host.ownerDocument;
  if (root.adoptedStyleSheets && page.defaultView) {
    // Unlike a style element, a constructed sheet is allowed by a strict Content Security Policy.
    const sheet = new page.defaultView.CSSStyleSheet();
    sheet.replaceSync(STYLES);
    root.adoptedStyleSheets = [sheet];
  } else {
    root.appendChild(page.createElement('style')).textContent = STYLES;
  }
  return root;
}

function keepInside(event: SyntheticEvent): void {
  event.stopPropagation();
}

/**
 * Outside the shadow root a key seems to come from a plain element, so the page's shortcuts would take it.
 */
function keepTypingInside(event: SyntheticEvent): void {
  if ((event.target as Element).matches('input, select') || event.isDefaultPrevented())
    event.stopPropagation();
}

/**
 * Renders its children in a shadow root, which no style crosses in either direction. They appear only after
 * mounting, so the server and hydration see one empty element.
 */
export function ShadowHost({ placement, theme, children }: ShadowHostProps): ReactElement {
  const host = useRef<HTMLDivElement>(null);
  const [root, setRoot] = useState<ShadowRoot>();

  useEffect(() => {
    // StrictMode runs this twice, and an element can be given a shadow root only once.
    if (host.current) setRoot(host.current.shadowRoot ?? attachStyledShadow(host.current));
  }, []);

  return (
    <div ref={host} data-keyfold-devtools={placement}>
      {root &&
        createPortal(
          <div
            className="root"
            lang="en"
            data-theme={theme}
            onClick={keepInside}
            onChange={keepInside}
            onKeyDown={keepTypingInside}
            onKeyUp={keepTypingInside}
          >
            {children}
          </div>,
          root,
        )}
    </div>
  );
}

/** Renders its children at the end of the page, where no ancestor's transform or clipping can trap them. */
export function InBody({ children }: { readonly children: ReactNode }): ReactElement | null {
  const [body, setBody] = useState<HTMLElement>();
  useEffect(() => setBody(document.body), []);
  return body ? createPortal(children, body) : null;
}
