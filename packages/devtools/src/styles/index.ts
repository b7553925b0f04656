import { CONTROLS } from './controls.js';
import { FRAME } from './frame.js';
import { QUERIES } from './queries.js';
import { ROWS } from './rows.js';
import { THEME } from './theme.js';
import { VIEWS } from './views.js';

/** The panel's whole style sheet. It is a string so that no bundler needs to know about CSS. */
export const STYLES = THEME + CONTROLS + ROWS + FRAME + VIEWS + QUERIES;
