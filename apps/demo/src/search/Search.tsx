import { memo, useMemo, useRef, useState } from 'react';
import type { KeyboardEvent, ReactNode } from 'react';
import { useFlash } from '../shell/flash.js';
import { Icon } from '../shell/Icon.js';
import { rescueFocus, useShortcuts } from '../shell/keyboard.js';
import { useSelector, useStore } from '../world/hooks.js';
import { AnswerGroup } from './AnswerGroup.js';
import { questionsFor } from './questions.js';
import { timeOf } from './time.js';
import './search.css';

const EXAMPLES = ['CH', 'CHE', '756', 'SUI', 'zurich', 'paris, france', 'US IL', '1m+', '< 100'];

/** One box that finds a country or city by any of its keys. */
export const Search = memo(function Search(): ReactNode {
  const [text, setText] = useState('');
  const panel = useFlash<HTMLDivElement>();
  const input = useRef<HTMLInputElement>(null);
  const store = useStore();
  const questions = useMemo(
    () => questionsFor(text).map((question) => ({ ...question, time: timeOf(question, store.getState()) })),
    [text, store],
  );
  const answered = useSelector((world) => questions.filter(({ ask }) => ask(world).total > 0));

  useShortcuts((event) => {
    if (event.key !== '/' || !input.current?.offsetParent) return;
    event.preventDefault();
    input.current.select();
    input.current.focus();
  });

  function search(next: string): void {
    setText(next);
    input.current?.focus();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    const stops = [...event.currentTarget.querySelectorAll<HTMLElement>('input, a')];
    const at = stops.indexOf(event.target as HTMLElement);
    if (event.key === 'Escape') search('');
    else if (event.key === 'Enter' && at === 0) stops[1]?.click();
    else if (event.key === 'ArrowDown' && at >= 0) stops[at + 1]?.focus();
    else if (event.key === 'ArrowUp' && at > 0) stops[at - 1]?.focus();
    else return;
    event.preventDefault();
  }

  function onFollow(): void {
    setText('');
    // On a phone this puts the keyboard away, and the focus then moves on to what was chosen.
    input.current?.blur();
    rescueFocus();
  }

  return (
    <div
      ref={panel}
      className="search panel"
      role="search"
      aria-label="Countries and cities"
      onKeyDown={onKeyDown}
    >
      <div className="search-box">
        <Icon name="search" />
        <input
          ref={input}
          type="search"
          aria-label="Find a country or city by any key"
          placeholder="Find a country or city by any key"
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          maxLength={200}
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        {text === '' && <kbd aria-hidden="true">/</kbd>}
      </div>
      {questions.length === 0 && (
        <div className="search-examples">
          <span className="muted">Try</span>
          {EXAMPLES.map((example) => (
            <button key={example} onClick={() => search(example)}>
              {example}
            </button>
          ))}
        </div>
      )}
      <p
        role="status"
        className={questions.length > 0 && answered.length === 0 ? 'empty' : 'visually-hidden'}
      >
        {questions.length > 0 &&
          (answered.length > 0
            ? `Answers: ${answered.length}.`
            : `Nothing is filed under “${text.trim()}”. Try the start of a name, a city and its country, a country code, a region such as US IL, or a size such as 500k+.`)}
      </p>
      {answered.map((question) => (
        <AnswerGroup key={question.code} question={question} time={question.time} onFollow={onFollow} />
      ))}
    </div>
  );
});
