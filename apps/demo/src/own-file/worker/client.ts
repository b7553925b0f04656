import type { Call, Methods, Reply } from './protocol.js';

/** The page's side of a worker that reads one file. */
export interface FileWorker {
  call<Name extends keyof Methods>(
    method: Name,
    ...args: Parameters<Methods[Name]>
  ): Promise<Awaited<ReturnType<Methods[Name]>>>;
  /** Ends its work at once and frees its memory. Calls that await an answer never settle. */
  stop(): void;
}

/** Starts a worker. */
export function startWorker(): FileWorker {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const waiting = new Map<number, (reply: Reply) => void>();
  let lastId = 0;
  worker.onmessage = ({ data }: MessageEvent<Reply>) => waiting.get(data.id)?.(data);
  worker.onerror = () => {
    for (const [id, settle] of waiting) settle({ id, error: 'The reader could not start. Reload the page.' });
  };
  return {
    call: (method, ...args) =>
      new Promise((resolve, reject) => {
        const id = ++lastId;
        waiting.set(id, ({ result, error }) => {
          waiting.delete(id);
          if (error === undefined) resolve(result as never);
          else reject(new Error(error));
        });
        worker.postMessage({ id, method, args } satisfies Call);
      }),
    stop: () => worker.terminate(),
  };
}
