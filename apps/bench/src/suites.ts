import { suite as compare } from './compare/suite.js';
import { suite as explorer } from './explorer/suite.js';
import type { Suite } from './harness/suite.js';
import { suite as memory } from './memory/suite.js';
import { suite as persist } from './persist/suite.js';
import { suite as queries } from './queries/suite.js';
import { suite as react } from './react/suite.js';
import { suite as scaling } from './scaling/suite.js';
import { suite as server } from './server/suite.js';
import { suite as size } from './size/suite.js';
import { suite as sync } from './sync/suite.js';
import { suite as yjs } from './yjs/suite.js';

/** Every suite, in the order of the report. */
export const SUITES: readonly Suite[] = [
  compare,
  queries,
  scaling,
  memory,
  react,
  size,
  persist,
  server,
  yjs,
  sync,
  explorer,
];
