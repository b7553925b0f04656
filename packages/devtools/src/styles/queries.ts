import { css } from './css.js';

/** The live queries and the console. */
export const QUERIES = css`
  .steps {
    margin: 0;
    padding-left: 20px;
    line-height: 20px;
    overflow-wrap: anywhere;
  }
  .section > button.link {
    align-self: flex-start;
  }
  .console {
    flex: 1;
    min-height: 0;
  }
  .console select {
    max-width: 150px;
    text-overflow: ellipsis;
  }
  .console input {
    flex: 1 1 110px;
  }
  .console textarea {
    padding: 6px 10px;
    border: 1px solid var(--edge);
    border-radius: 6px;
    background: var(--page);
    color: inherit;
    font: var(--mono);
    resize: vertical;
  }
  .console > .problem {
    margin: 0 12px 12px;
  }
  .console .listbox {
    flex: none;
    height: 220px;
    border: 1px solid var(--line);
    border-radius: 6px;
  }
  .toolbar {
    flex-wrap: wrap;
  }
`;
