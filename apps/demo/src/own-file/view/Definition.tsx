import { type ReactNode, useRef, useState } from 'react';
import { definitionCode } from '../table/code.js';
import type { Layout } from '../table/layout.js';

/** The table's definition in TypeScript, ready to copy. */
export function Definition({ layout }: { layout: Layout }): ReactNode {
  const code = definitionCode(layout);
  const block = useRef<HTMLPreElement>(null);
  const [status, setStatus] = useState('');

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(code);
      setStatus('Copied');
    } catch {
      // The clipboard needs a secure page and the browser's leave.
      getSelection()?.selectAllChildren(block.current!);
      setStatus('Selected: copy it with Ctrl+C or ⌘C');
    }
  }

  return (
    <section className="panel" aria-label="Table definition">
      <div className="panel-header">
        <h3>Table definition</h3>
        <div className="row">
          <span className="muted" role="status">
            {status}
          </span>
          <button type="button" onClick={copy} onBlur={() => setStatus('')}>
            Copy definition
          </button>
        </div>
      </div>
      <div className="panel-body">
        <pre ref={block} role="region" aria-label="TypeScript code" tabIndex={0}>
          <code>{code}</code>
        </pre>
      </div>
    </section>
  );
}
