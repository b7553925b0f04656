import { css } from './css.js';

/** The dock, the tabs and the arrangement of panes, which goes by the panel's width and not the window's. */
export const FRAME = css`
  .inline {
    position: absolute;
    inset: 0;
    isolation: isolate;
  }
  .dock,
  .corner {
    position: fixed;
    z-index: 2147483000;
  }
  .dock {
    inset: auto 0 0;
    border-top: 1px solid var(--edge);
    box-shadow: 0 -6px 24px #0000001f;
  }
  .dock :is(.picker, .main > .entity-grid .grid, .index-layout, .details, .commit, .commits .listbox) {
    overscroll-behavior: contain;
  }
  .corner {
    right: 16px;
    bottom: 16px;
    display: flex;
    gap: 8px;
  }
  .corner button {
    min-height: 36px;
    padding: 0 14px;
    border-radius: 18px;
    box-shadow: 0 2px 10px #00000030;
    font-weight: 600;
  }
  .launcher,
  .brand {
    display: flex;
    align-items: center;
    gap: 6px;
  }
  .launcher .icon,
  .brand .icon {
    color: var(--accent);
  }
  .resizer {
    position: absolute;
    inset: -7px 0 auto;
    z-index: 1;
    height: 10px;
    cursor: ns-resize;
    touch-action: none;
    user-select: none;
  }
  .resizer:hover {
    border-bottom: 4px solid var(--mark);
  }
  @media print {
    .dock,
    .corner {
      display: none;
    }
  }

  .panel {
    container: panel / size;
    display: flex;
    flex-direction: column;
    height: 100%;
    overflow: hidden;
    background: var(--page);
  }
  .bar {
    display: flex;
    flex: none;
    align-items: center;
    gap: 12px;
    padding: 0 6px 0 12px;
    border-bottom: 1px solid var(--line);
    background: var(--raised);
  }
  .tabs {
    display: flex;
    flex: 1;
  }
  .tabs button {
    height: 38px;
    border: 0;
    border-radius: 0;
    background: none;
    color: var(--muted);
    font-weight: 500;
  }
  .tabs [aria-selected='true'] {
    color: var(--text);
    box-shadow: inset 0 -2px var(--accent);
  }
  .banner {
    display: flex;
    flex: none;
    align-items: center;
    gap: 10px;
    padding: 6px 12px;
    background: var(--past-fill);
    color: var(--past);
    font-size: 12px;
  }
  .banner p {
    flex: 1;
  }

  .body {
    position: relative;
    display: flex;
    flex: 1;
    min-height: 0;
  }
  .view {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
  }
  .main {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }

  .picker {
    flex: none;
    padding: 8px 12px;
    border-bottom: 1px solid var(--line);
  }
  .picker select {
    width: 100%;
    font-weight: 500;
    text-overflow: ellipsis;
  }
  .picker [role='group'] {
    display: none;
  }
  .picker button {
    display: flex;
    align-items: center;
    gap: 8px;
    width: 100%;
    border: 0;
    background: none;
    text-align: left;
    white-space: nowrap;
  }
  .picker button span {
    flex: 1 1 auto;
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .picker [aria-pressed='true'],
  .picker [aria-pressed='true']:hover:enabled {
    background: var(--chosen);
    color: var(--accent);
  }

  .entity {
    position: absolute;
    inset: 0;
    display: flex;
    flex-direction: column;
    background: var(--page);
  }
  .entity-head {
    display: flex;
    flex: none;
    align-items: center;
    gap: 4px;
    padding: 8px 6px;
    border-bottom: 1px solid var(--line);
  }
  .entity-head h3 {
    display: flex;
    flex: 1;
    align-items: baseline;
    gap: 8px;
    min-width: 0;
    padding: 2px 6px;
    outline: 0;
  }
  .entity-head h3 > span {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: pre;
  }

  @container panel (width < 450px) {
    .brand span {
      position: absolute;
      clip-path: inset(50%);
    }
    .bar {
      gap: 4px;
    }
    .tabs button {
      padding: 0 6px;
    }
  }
  @container panel (width < 760px) {
    [data-entity-open='true'] .view {
      visibility: hidden;
    }
  }
  @container panel (width >= 760px) {
    .view {
      flex-direction: row;
    }
    .entity {
      position: static;
      flex: none;
      width: clamp(320px, 30%, 460px);
      border-left: 1px solid var(--line);
    }
    .picker {
      width: 220px;
      padding: 6px;
      overflow: auto;
      border-right: 1px solid var(--line);
      border-bottom: 0;
    }
    .picker select {
      display: none;
    }
    .picker [role='group'] {
      display: block;
    }
  }
`;
