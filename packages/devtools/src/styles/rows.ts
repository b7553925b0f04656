import { ROW_HEIGHT } from '../rows/row-window.js';
import { css } from './css.js';

/** The virtualized rows of grids and lists. */
export const ROWS = css`
  .grid,
  .listbox {
    flex: 1;
    min-height: 0;
    overflow: auto;
    overflow-anchor: none;
    contain: strict;
  }
  .rows {
    position: relative;
  }
  .row {
    position: absolute;
    display: flex;
    min-width: 100%;
    height: ${ROW_HEIGHT}px;
    white-space: nowrap;
  }
  .row .value {
    white-space: pre;
  }
  .option {
    align-items: center;
    gap: 8px;
    width: 100%;
    padding: 0 12px;
    cursor: pointer;
  }
  .option > * {
    pointer-events: none;
  }
  .option:hover {
    background: var(--hover);
  }
  .option[aria-selected='true'] {
    background: var(--chosen);
    box-shadow: inset 2px 0 var(--accent);
  }
  .option > .value,
  .option .label {
    flex: 1;
    min-width: 0;
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .count {
    min-width: 44px;
    color: var(--muted);
    font-size: 12px;
    text-align: right;
  }
`;
