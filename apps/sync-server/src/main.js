// Node 20 cannot run TypeScript, so tsx compiles it on the way in. It stays one process, which gets the signals.
import { register } from 'tsx/esm/api';

register({ tsconfig: false });
await import('./commands.js');
