import type { ReactElement, ReactNode } from 'react';

/** Fills a view that has nothing to show, and says why. */
export function Empty({
  title,
  children,
}: {
  readonly title: string;
  readonly children: ReactNode;
}): ReactElement {
  return (
    <div className="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

/** An error, announced as it appears. */
export function Problem({
  id,
  children,
}: {
  readonly id?: string;
  readonly children: ReactNode;
}): ReactElement {
  return (
    <p id={id} className="problem" role="alert">
      {children}
    </p>
  );
}
