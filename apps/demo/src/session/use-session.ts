import { useEffect, useState } from 'react';
import { openSession } from './open.js';
import type { Progress, Session } from './open.js';

/** Where the load of the world stands. */
export type Loading =
  | { readonly status: 'loading'; readonly progress?: Progress }
  | { readonly status: 'failed'; readonly reason: string; readonly retry: () => void }
  | { readonly status: 'ready'; readonly session: Session };

/** Opens a session for as long as the component is mounted. */
export function useSession(): Loading {
  const [loading, setLoading] = useState<Loading>({ status: 'loading' });
  const [attempt, setAttempt] = useState(0);

  useEffect(() => {
    const controller = new AbortController();
    function report(next: Loading): void {
      if (!controller.signal.aborted) setLoading(next);
    }
    function retry(): void {
      report({ status: 'loading' });
      setAttempt(attempt + 1);
    }
    openSession(controller.signal, (progress) => report({ status: 'loading', progress })).then(
      (session) => report({ status: 'ready', session }),
      (error: Error) => report({ status: 'failed', reason: error.message, retry }),
    );
    return () => controller.abort();
  }, [attempt]);

  return loading;
}
