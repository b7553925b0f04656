// Yjs finishes a transaction only after its `update` listeners return. If one throws, as y-indexeddb's does once the
// site's data is cleared, the listeners after it are skipped, and that document never emits an event again.
import type { Doc } from 'yjs';

type Report = (error: unknown) => void;

/** The reporters of each guarded document. Several stores can be bound to one. */
const guards = new WeakMap<Doc, Set<Report>>();

/** Has whatever a listener of the document throws go to `report`, and the others run. Returns what stops it. */
export function guardEvents(doc: Doc, report: Report): () => void {
  const reports = guards.get(doc) ?? install(doc);
  reports.add(report);
  return () => void reports.delete(report);
}

/** It stays installed, as other code may since have wrapped `emit` too, and does nothing while nobody reports. */
function install(doc: Doc): Set<Report> {
  const reports = new Set<Report>();
  const emit = doc.emit.bind(doc);
  guards.set(doc, reports);
  doc.emit = (name, args) => {
    if (reports.size === 0) return emit(name, args);
    const listeners = doc._observers.get(name);
    if (!listeners) return;
    // A binding ends on `destroy`, before the later listeners of that event are called.
    const reporters = [...reports];
    for (const listener of [...listeners]) {
      try {
        listener(...args);
      } catch (error) {
        for (const report of reporters) report(error);
      }
    }
  };
  return reports;
}
