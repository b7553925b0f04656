export { OwnFile } from './view/OwnFile.js';
