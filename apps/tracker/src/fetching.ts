// The entities go into the store. TanStack Query keeps only what has been fetched, and the cursors.
import { useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { useEffect } from 'react';
import { getIssue, getIssues } from './api.js';
import { receive } from './glue.js';

/** Fetches every issue's summary, page by page, so that search and counts need no server. */
export function useAllIssues() {
  const { data, hasNextPage, isFetching, isPending, fetchNextPage } = useInfiniteQuery({
    queryKey: ['issues'],
    initialPageParam: null as number | null,
    async queryFn({ pageParam, signal }) {
      const page = await getIssues(pageParam, signal);
      receive(page);
      return { next: page.next };
    },
    getNextPageParam: (page) => page.next,
  });
  useEffect(() => {
    if (hasNextPage && !isFetching) void fetchNextPage();
  }, [data, hasNextPage, isFetching, fetchNextPage]);
  return { isLoading: isPending || hasNextPage };
}

/** Fetches an issue's description and comments, unless the server has yet to hear of it. */
export function useIssueDetail(id: number) {
  return useQuery({
    queryKey: ['issue', id],
    enabled: id > 0,
    async queryFn({ signal }) {
      receive(await getIssue(id, signal));
      return null;
    },
  });
}
