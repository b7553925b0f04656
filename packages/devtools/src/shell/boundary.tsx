import { Component, type ReactNode } from 'react';
import { messageOf } from '../attempt.js';
import { Problem } from '../ui/notes.js';

/**
 * The views run the application's key functions. If one throws, only that view fails, not the application.
 */
export class Boundary extends Component<{ readonly children: ReactNode }, { readonly message?: string }> {
  override state: { readonly message?: string } = {};

  static getDerivedStateFromError(error: unknown): { message: string } {
    return { message: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.message === undefined) return this.props.children;
    return (
      <div className="empty">
        <Problem>This could not be shown. {this.state.message}</Problem>
        <button type="button" onClick={() => this.setState({ message: undefined })}>
          Try again
        </button>
      </div>
    );
  }
}
