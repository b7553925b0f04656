import { css } from './css.js';

const LIGHT = css`
  color-scheme: light;
  --page: #ffffff;
  --raised: #f6f7f9;
  --hover: #eef0f4;
  --line: #e0e3e9;
  --edge: #c3c8d2;
  --text: #1b1f27;
  --muted: #596171;
  --accent: #4846c9;
  --on-accent: #ffffff;
  --chosen: #ececfd;
  --mark: #8886e8;
  --string: #0b6a4d;
  --number: #1556b8;
  --constant: #93399e;
  --date: #914c00;
  --gain: #11622f;
  --gain-fill: #e0f5e6;
  --loss: #a81f27;
  --loss-fill: #fde9ea;
  --past: #5e3f00;
  --past-fill: #ffefc4;
`;

const DARK = css`
  color-scheme: dark;
  --page: #15171c;
  --raised: #1c1f26;
  --hover: #252932;
  --line: #2b2f39;
  --edge: #484f5e;
  --text: #e5e8ee;
  --muted: #a0a8b7;
  --accent: #aaa9ff;
  --on-accent: #15171c;
  --chosen: #292a4a;
  --mark: #7674dc;
  --string: #7fd6b0;
  --number: #8bbcff;
  --constant: #dfa2ec;
  --date: #f0b975;
  --gain: #8be0a5;
  --gain-fill: #16311f;
  --loss: #ffa3a8;
  --loss-fill: #3c1b1f;
  --past: #ffd988;
  --past-fill: #3b2e0e;
`;

/**
 * Colours and type. The page can still style the host element, and its values would be inherited; but an
 * important rule inside a shadow root beats any outside it. Lengths are in pixels, since the page sets the
 * rem.
 */
export const THEME = css`
  :host {
    all: initial !important;
    direction: ltr !important;
    display: contents !important;
  }
  :host([data-keyfold-devtools='inline']) {
    display: block !important;
    position: relative !important;
    visibility: inherit !important;
    width: 100% !important;
    height: 100% !important;
    min-height: 360px !important;
    align-self: stretch !important;
  }
  :host::before,
  :host::after {
    content: none !important;
  }

  .root {
    ${LIGHT}
    --mono: 12px ui-monospace, SFMono-Regular, Menlo, Consolas, 'Liberation Mono', monospace;
    display: contents;
    color: var(--text);
    font:
      13px/1.45 Inter,
      system-ui,
      sans-serif;
    font-variant-numeric: tabular-nums;
    font-variant-ligatures: none;
    scrollbar-color: var(--edge) transparent;
  }
  .root[data-theme='dark'] {
    ${DARK}
  }
  @media (prefers-color-scheme: dark) {
    .root[data-theme='auto'] {
      ${DARK}
    }
  }

  *,
  ::before {
    box-sizing: border-box;
    scrollbar-width: thin;
  }
  h2,
  h3,
  h4,
  p,
  ul,
  dl,
  dd,
  figure {
    margin: 0;
    padding: 0;
  }
  h2,
  h3,
  h4 {
    font-size: inherit;
    font-weight: 600;
  }
  ul {
    list-style: none;
  }
  small {
    font-size: 11px;
    color: var(--muted);
  }
  code,
  .value,
  ins,
  del {
    font: var(--mono);
    line-height: 18px;
  }
  :focus-visible {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
  .muted {
    color: var(--muted);
  }
  .gain {
    color: var(--gain);
  }
  .loss {
    color: var(--loss);
  }
  .value {
    white-space: pre-wrap;
  }
  .value[data-type='string'] {
    color: var(--string);
  }
  .value[data-type='number'],
  .value[data-type='bigint'] {
    color: var(--number);
  }
  .value[data-type='boolean'] {
    color: var(--constant);
  }
  .value[data-type='Date'] {
    color: var(--date);
  }
  .value[data-type='null'],
  .value[data-type='undefined'] {
    color: var(--muted);
  }
`;
