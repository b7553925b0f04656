import { ROW_HEIGHT } from '../rows/row-window.js';
import { css } from './css.js';

/** What belongs to one view: the grid, an index, an entity and the timeline. */
export const VIEWS = css`
  .entity-grid {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
  .grid {
    scroll-padding-top: ${ROW_HEIGHT}px;
    outline: 0;
  }
  .grid .row {
    border-bottom: 1px solid var(--line);
    background: var(--page);
  }
  .grid .rows .row:hover {
    background: var(--raised);
  }
  .grid .rows .row.active {
    background: var(--hover);
  }
  .grid .heading {
    position: sticky;
    top: 0;
    z-index: 3;
    width: max-content;
    background: var(--raised);
    color: var(--muted);
    /* Columns are measured in characters of this font. In another, a title may not fit. */
    font: var(--mono);
    font-weight: 600;
  }
  .cell {
    position: relative;
    flex: none;
    padding: 0 10px;
    overflow: hidden;
    line-height: ${ROW_HEIGHT - 1}px;
    text-overflow: ellipsis;
    cursor: default;
  }
  /* Half a number would read as a whole one. */
  .cell[data-cut] > :is([data-type='number'], [data-type='bigint']) {
    font-size: 0;
  }
  .cell[data-cut] > :is([data-type='number'], [data-type='bigint'])::before {
    content: '…' / '';
    font: var(--mono);
  }
  .cell:first-child {
    position: sticky;
    left: 0;
    z-index: 1;
    border-right: 1px solid var(--line);
    background: inherit;
  }
  .cell[role='rowheader'] {
    cursor: pointer;
  }
  .cell[role='rowheader'] .value {
    color: var(--accent);
    text-decoration: underline;
    text-decoration-color: var(--edge);
    text-underline-offset: 3px;
  }
  .grid:focus #active-cell {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
    background: var(--chosen);
  }
  .cell.editing {
    z-index: 2;
    overflow: visible;
  }
  .cell .editor-input {
    position: absolute;
    top: 0;
    left: 0;
    width: max(100%, 160px);
    padding: 0 9px;
    border-radius: 0;
  }
  .status {
    display: flex;
    flex: none;
    justify-content: space-between;
    gap: 12px;
    padding: 5px 12px;
    border-top: 1px solid var(--line);
    color: var(--muted);
    font-size: 12px;
  }

  .view > .index {
    container: index / size;
  }
  .index-layout {
    height: 100%;
    overflow: auto;
  }
  .definition code {
    overflow-wrap: anywhere;
  }
  .results,
  .keys {
    border-top: 1px solid var(--line);
  }
  .results .entity-grid,
  .keys .listbox {
    flex: none;
    height: 220px;
    overflow: hidden auto;
    border: 1px solid var(--line);
    border-radius: 6px;
  }
  .query,
  .bounds,
  .bound {
    display: flex;
    gap: 6px;
  }
  .query,
  .bounds {
    flex-wrap: wrap;
  }
  .bounds {
    flex: 1 1 290px;
  }
  .bound {
    flex: 1 1 140px;
  }
  .figures {
    display: flex;
    justify-content: space-between;
    gap: 12px;
  }
  .figures dt,
  .plot {
    color: var(--muted);
    font-size: 11px;
  }
  .figures dd {
    font-size: 15px;
    font-weight: 600;
  }
  .plot [role='img'] {
    display: flex;
    justify-content: center;
    height: 82px;
  }
  .plot figcaption {
    margin-top: 2px;
    text-align: center;
  }
  .bin {
    display: flex;
    flex: 1;
    flex-direction: column;
    align-items: center;
    justify-content: flex-end;
    min-width: 0;
    font-size: 10px;
    white-space: nowrap;
  }
  .bin i {
    width: min(100% - 3px, 56px);
    border-radius: 3px 3px 0 0;
    background: var(--mark);
  }
  .bin span:last-child {
    display: flex;
    justify-content: center;
    width: 100%;
    height: 16px;
    border-top: 1px solid var(--edge);
  }
  [data-dense='true'] .bin:nth-child(even) span {
    font-size: 0;
  }
  .meter {
    flex: none;
    width: 22%;
  }
  .meter i {
    display: block;
    min-width: 2px;
    height: 6px;
    border-radius: 3px;
    background: var(--mark);
  }

  @container index (width >= 660px) {
    .index-layout {
      display: grid;
      grid-template: auto minmax(220px, 1fr) / minmax(0, 1fr) clamp(300px, 36%, 420px);
    }
    .keys {
      grid-area: 1 / 2 / 3;
      border-top: 0;
      border-left: 1px solid var(--line);
    }
    .results .entity-grid,
    .keys .listbox {
      flex: 1;
      height: auto;
      min-height: 112px;
    }
  }

  .details {
    overflow: auto;
  }
  .details .section + .section {
    border-top: 1px solid var(--line);
  }
  button.editable {
    min-height: 24px;
    padding: 2px 7px;
    border-color: transparent;
    text-align: left;
    overflow-wrap: anywhere;
    cursor: text;
  }
  button.editable:hover:enabled {
    border-color: var(--edge);
    background: none;
  }

  .timeline {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }
  .commits {
    display: flex;
    flex: 0 0 max(40%, 130px);
    flex-direction: column;
    min-width: 0;
    border-bottom: 1px solid var(--line);
  }
  button.unconfirmed {
    border: 0;
    border-bottom: 1px solid var(--line);
    border-radius: 0;
    background: var(--past-fill);
    color: var(--past);
    text-align: left;
  }
  .number {
    min-width: 28px;
    color: var(--muted);
    font-size: 12px;
  }
  .origin {
    max-width: 90px;
    padding: 0 7px;
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: 9px;
    color: var(--muted);
    font-size: 11px;
    text-overflow: ellipsis;
  }
  .commit {
    container: commit / size;
    flex: 1;
    min-width: 0;
    overflow: auto;
  }
  .commit-head {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-between;
    gap: 8px;
    padding: 10px 12px;
    border-bottom: 1px solid var(--line);
    overflow-wrap: anywhere;
  }
  .commit-head p {
    font-size: 12px;
  }
  .changes {
    display: grid;
    gap: 12px;
    grid-template-columns: minmax(0, 1fr);
  }
  .change-head {
    margin-bottom: 6px;
    overflow-wrap: anywhere;
  }
  .difference {
    display: flex;
    flex-wrap: wrap;
    gap: 3px 6px;
  }
  ins,
  del {
    padding: 3px 6px;
    border-radius: 4px;
    text-decoration: none;
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  del {
    background: var(--loss-fill);
    color: var(--loss);
  }
  ins {
    background: var(--gain-fill);
    color: var(--gain);
  }
  del::before {
    content: '− ';
  }
  ins::before {
    content: '+ ';
  }

  @container panel (width >= 760px) {
    .timeline {
      flex-direction: row;
    }
    .commits {
      flex-basis: min(45%, 440px);
      border-right: 1px solid var(--line);
      border-bottom: 0;
    }
  }
  @container commit (width >= 700px) {
    .commit-changes {
      display: grid;
      grid-template-columns: 1fr 1fr;
    }
  }
`;
