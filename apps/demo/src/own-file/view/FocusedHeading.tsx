import { type ReactNode, useEffect, useRef } from 'react';

/** The heading of a step. It takes the focus on appearing, because the control that led here is gone. */
export function FocusedHeading({ children }: { children: ReactNode }): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  return (
    <h3 ref={heading} tabIndex={-1}>
      {children}
    </h3>
  );
}
