import { Component } from 'react';
import type { ReactNode } from 'react';

interface State {
  readonly failure?: string;
}

/** Keeps a failure in one view from blanking the page. */
export class ErrorBoundary extends Component<{ readonly children: ReactNode }, State> {
  override state: State = {};

  static getDerivedStateFromError(error: unknown): State {
    return { failure: String(error) };
  }

  override render(): ReactNode {
    if (this.state.failure === undefined) return this.props.children;
    return (
      <div className="panel splash" role="alert">
        <h2>This view stopped working</h2>
        <p className="muted">{this.state.failure}</p>
        <button onClick={() => this.setState({ failure: undefined })}>Try again</button>
      </div>
    );
  }
}
