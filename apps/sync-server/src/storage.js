import * as Y from 'yjs';
import { fileOf, readUpdate, writeUpdate } from './files.js';

const SAVE_DELAY_MS = 500;
const RETRY_DELAY_MS = 2000;

/** @typedef {import('@hocuspocus/server').Document} Document */

/**
 * A Hocuspocus extension that keeps documents in a folder. It does its own scheduling because Hocuspocus
 * neither retries a failed save nor keeps the unsaved document in memory.
 */
export class DiskStorage {
  #folder;
  /**
   * Documents with changes that are not on the disk, each with the number of its latest change.
   * @type {Map<Document, number>}
   */
  #unsaved = new Map();
  #changeCount = 0;
  #isScheduled = false;
  /**
   * Saves run one after another, so an older one never lands on top of a newer one.
   * @type {Promise<Document[]>}
   */
  #saving = Promise.resolve([]);

  /** @param {string} folder */
  constructor(folder) {
    this.#folder = folder;
  }

  /**
   * @param {import('@hocuspocus/server').onLoadDocumentPayload} payload
   * @returns {Promise<void>}
   */
  async onLoadDocument({ document, instance }) {
    const file = fileOf(this.#folder, document.name);
    try {
      const update = await readUpdate(file);
      if (update) Y.applyUpdate(document, update);
    } catch (cause) {
      document.destroy();
      // Serving an empty document in its place would overwrite the file at the next save.
      const error = new Error(`Cannot read ${file}: ${messageOf(cause)}. Restore it, or move it away.`);
      throw Object.assign(error, { reason: 'unreadable-document' });
    }
    document.on('update', () => {
      this.#unsaved.set(document, ++this.#changeCount);
      this.#saveLater(instance, SAVE_DELAY_MS);
    });
  }

  /**
   * Rejecting keeps the document in memory. Hocuspocus logs only rejections that have a message.
   * @param {import('@hocuspocus/server').beforeUnloadDocumentPayload} payload
   * @returns {Promise<void>}
   */
  async beforeUnloadDocument({ document }) {
    if (this.#unsaved.has(document)) throw new Error();
  }

  /**
   * Saves every changed document now.
   * @returns {Promise<Document[]>} Those that were saved.
   */
  flush() {
    return (this.#saving = this.#saving.then(() => this.#saveAll()));
  }

  /** @returns {number} */
  get unsavedCount() {
    return this.#unsaved.size;
  }

  /**
   * @param {import('@hocuspocus/server').Hocuspocus} instance
   * @param {number} delay
   * @returns {void}
   */
  #saveLater(instance, delay) {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    setTimeout(async () => {
      this.#isScheduled = false;
      // Hocuspocus unloads a document only if it has no clients.
      for (const document of await this.flush()) instance.unloadDocument(document);
      if (this.#unsaved.size > 0) this.#saveLater(instance, RETRY_DELAY_MS);
    }, delay);
  }

  /** @returns {Promise<Document[]>} */
  async #saveAll() {
    const saved = [];
    for (const document of [...this.#unsaved.keys()]) {
      const change = this.#unsaved.get(document);
      try {
        await writeUpdate(fileOf(this.#folder, document.name), Y.encodeStateAsUpdate(document));
        if (this.#unsaved.get(document) === change) this.#unsaved.delete(document);
        saved.push(document);
      } catch (error) {
        console.error(`Could not save ${JSON.stringify(document.name)}: ${messageOf(error)}`);
      }
    }
    return saved;
  }
}

/**
 * @param {unknown} error
 * @returns {string}
 */
function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
