import { css } from './css.js';

/** Buttons, boxes and lists that several views share. */
export const CONTROLS = css`
  button,
  select,
  input {
    font: inherit;
    color: inherit;
    margin: 0;
  }
  button,
  select,
  input:not([type='checkbox']) {
    min-height: 28px;
    padding: 0 10px;
    border: 1px solid var(--edge);
    border-radius: 6px;
    background: var(--page);
  }
  button {
    cursor: pointer;
    flex: none;
  }
  button:hover:enabled {
    background: var(--hover);
  }
  button:disabled {
    cursor: default;
    color: var(--muted);
  }
  select {
    padding: 0 4px;
  }
  input:not([type='checkbox']) {
    min-width: 0;
    font: var(--mono);
  }
  input::placeholder {
    color: var(--muted);
    opacity: 1;
  }
  input[aria-invalid='true'] {
    border-color: var(--loss);
    outline-color: var(--loss);
  }
  label {
    display: inline-flex;
    align-items: center;
    gap: 6px;
    min-height: 24px;
    white-space: nowrap;
    accent-color: var(--accent);
  }
  .icon {
    width: 16px;
    height: 16px;
    flex: none;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.6;
    stroke-linecap: round;
    stroke-linejoin: round;
  }

  button.primary,
  button.primary:hover:enabled {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--on-accent);
  }
  button.return,
  button.return:hover:enabled {
    border-color: var(--past);
    background: var(--past);
    color: var(--page);
    font-weight: 600;
  }
  .primary:focus-visible,
  .return:focus-visible {
    outline-offset: 1px;
  }
  button.quiet {
    display: grid;
    place-items: center;
    width: 28px;
    padding: 0;
    border: 0;
    background: none;
    color: var(--muted);
  }
  button.link {
    min-height: 24px;
    padding: 0 2px;
    border: 0;
    background: none;
    color: var(--accent);
    text-decoration: underline;
  }
  button.chip {
    min-width: 24px;
    min-height: 24px;
    max-width: 100%;
    padding: 2px 7px;
    border-color: var(--line);
    background: var(--raised);
    font-size: 12px;
    text-align: left;
    overflow-wrap: anywhere;
  }
  .chips > li {
    display: flex;
    max-width: 100%;
  }
  .chips {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 4px;
    min-width: 0;
  }

  .segments {
    display: flex;
    flex: none;
  }
  .segments button {
    border-radius: 0;
    margin-left: -1px;
  }
  .segments :first-child {
    border-radius: 6px 0 0 6px;
    margin-left: 0;
  }
  .segments :last-child {
    border-radius: 0 6px 6px 0;
  }
  .segments :disabled {
    opacity: 0.55;
  }
  .segments [aria-pressed='true'],
  .segments [aria-pressed='true']:hover:enabled {
    position: relative;
    border-color: var(--accent);
    background: var(--chosen);
    color: var(--accent);
  }

  .key-input {
    position: relative;
    display: flex;
    flex: 1 1 170px;
    min-width: 0;
  }
  .key-input input {
    flex: 1;
    width: 0;
    text-overflow: ellipsis;
  }
  .key-input input:not(:only-child) {
    padding-right: 56px;
  }
  .key-input small {
    position: absolute;
    right: 8px;
    line-height: 28px;
    pointer-events: none;
  }

  .code {
    display: flex;
    align-items: center;
    gap: 8px;
    padding: 4px 4px 4px 10px;
    border-radius: 6px;
    background: var(--raised);
  }
  .code code {
    flex: 1;
    min-width: 50%;
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }
  .code button {
    min-height: 24px;
    font-size: 12px;
  }
  .problem {
    padding: 6px 10px;
    border-radius: 6px;
    background: var(--loss-fill);
    color: var(--loss);
    overflow-wrap: anywhere;
  }
  .main > .problem {
    margin: 12px;
  }
  .empty {
    display: flex;
    flex: 1;
    flex-direction: column;
    align-items: center;
    justify-content: center;
    gap: 6px;
    min-width: 0;
    padding: 20px;
    text-align: center;
    overflow-wrap: anywhere;
  }
  .empty p:not(.problem) {
    max-width: 340px;
    color: var(--muted);
  }

  .toolbar {
    display: flex;
    flex: none;
    align-items: center;
    gap: 6px;
    padding: 8px 12px;
    border-bottom: 1px solid var(--line);
  }
  .toolbar > .muted {
    flex: 1;
  }
  @container panel (width >= 760px) {
    .toolbar .key-input {
      max-width: 420px;
    }
  }
  .section {
    display: flex;
    flex-direction: column;
    gap: 8px;
    min-width: 0;
    padding: 12px;
  }
  .section h3,
  .section h4 {
    color: var(--muted);
    font-size: 11px;
    letter-spacing: 0.05em;
    text-transform: uppercase;
  }
  .section-head {
    display: flex;
    align-items: center;
    gap: 10px;
    height: 16px;
    font-size: 12px;
  }
  .section-head h3 {
    flex: 1;
  }

  .pairs {
    display: grid;
    grid-template-columns: fit-content(40%) minmax(0, 1fr);
    gap: 4px 12px;
  }
  .pairs > li {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: subgrid;
    align-items: start;
    row-gap: 6px;
  }
  .pairs > .more {
    display: block;
  }
  .name,
  .pairs .muted {
    padding: 3px 0;
    color: var(--muted);
    line-height: 18px;
    overflow-wrap: anywhere;
  }

  .editor-controls {
    display: flex;
    flex: 1;
    flex-wrap: wrap;
    align-items: center;
    justify-content: flex-end;
    gap: 6px 8px;
    grid-column: 1 / -1;
    color: var(--text);
    font-size: 12px;
  }
  .editor-controls p {
    flex: 1 1 300px;
  }

  @media (forced-colors: active) {
    [aria-selected='true'],
    [aria-pressed='true'] {
      outline: 2px solid Highlight;
      outline-offset: -2px;
    }
    .bin i,
    .meter i {
      background: CanvasText;
      forced-color-adjust: none;
    }
  }
`;
