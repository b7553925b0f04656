/** Shows what the run is busy with, on standard error so that the report can be piped. */
export class Progress {
  private readonly start = performance.now();
  private latest = '';

  /** Rewrites one line on a terminal. Elsewhere it logs each new message, without details. */
  show(message: string, detail?: string): void {
    const line = `[${this.elapsed()}] ${message}`;
    if (process.stderr.isTTY) {
      this.clear();
      process.stderr.write((detail ? `${line}: ${detail}` : line).slice(0, process.stderr.columns - 1));
    } else if (message !== this.latest) console.error(line);
    this.latest = message;
  }

  /** Makes way for other output. */
  clear(): void {
    if (!process.stderr.isTTY) return;
    process.stderr.cursorTo(0);
    process.stderr.clearLine(0);
  }

  /** Minutes and seconds since the run began. */
  elapsed(): string {
    const seconds = Math.floor((performance.now() - this.start) / 1000);
    return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
  }
}
