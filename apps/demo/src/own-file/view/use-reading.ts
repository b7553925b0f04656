import { useEffect, useState } from 'react';
import { type Answers, checkFileSize } from '../reader/index.js';
import { type FileWorker, startWorker } from '../worker/client.js';
import type { Outcome } from '../worker/protocol.js';

/** A finished reading, and the worker that holds its rows. */
interface Result {
  readonly answers: Answers;
  readonly outcome: Outcome;
  readonly worker?: FileWorker;
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Reads a file in a worker, and again whenever the answers change. The last result stays until the next is
 * ready, so that the control that was changed keeps the focus.
 */
export function useReading(file: File, answers: Answers): Partial<Result> & { readonly isBusy: boolean } {
  const [result, setResult] = useState<Result>();
  useEffect(() => {
    let worker: FileWorker | undefined;
    async function read(): Promise<Outcome> {
      checkFileSize(file.size);
      worker = startWorker();
      return worker.call('read', file, answers);
    }
    void read()
      .catch((error: unknown) => ({ refusal: messageOf(error), choices: [] }))
      .then((outcome) => setResult({ answers, outcome, worker }));
    return () => worker?.stop();
  }, [file, answers]);
  return { ...result, isBusy: result?.answers !== answers };
}
