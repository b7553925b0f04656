import { query } from 'keyfold/query';
import { useState, type ComponentProps, type SyntheticEvent } from 'react';
import { Redirect, useLocation } from 'wouter';
import { addComment, createIssue, editIssue } from '../actions.js';
import { useIssueDetail } from '../fetching.js';
import { MAX_TEXT, MAX_TITLE, PRIORITIES, type Issue } from '../model.js';
import { useSelector } from '../store.js';
import { numberOf, pathOf, PendingMark, Person, StatusSelect, UserOptions } from './parts.js';

const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** Handles a form with one field, called `text`. */
const submitting = (onText: (text: string) => void) => (event: SyntheticEvent<HTMLFormElement>) => {
  event.preventDefault();
  const text = String(new FormData(event.currentTarget).get('text')).trim();
  event.currentTarget.reset();
  if (text) onText(text);
};

export function NewIssue() {
  const [, navigate] = useLocation();
  const create = (title: string) => navigate(pathOf(createIssue(title)), { replace: true });
  return (
    <form className="sheet" onSubmit={submitting(create)}>
      <h1>New issue</h1>
      <label>
        Title
        <input name="text" required maxLength={MAX_TITLE} autoComplete="off" autoFocus />
      </label>
      <button className="primary">Create</button>
    </form>
  );
}

/** `name` is an issue's id or its token. */
export function Detail({ name }: { name: string }) {
  const number = /^\d{1,15}$/.test(name) ? Number(name) : undefined;
  const issue = useSelector((state) => state.issues.lookup(number ?? name));
  const { isLoading } = useIssueDetail(issue?.id ?? number ?? 0);
  if (!issue) return <h1 className="empty">{isLoading ? 'Waiting for the server…' : 'No such issue'}</h1>;

  // Keyed by the token, so that what is being typed stays when the server's id comes.
  return (
    <article className="sheet" key={issue.token}>
      {issue.id > 0 && !number && <Redirect to={pathOf(issue)} replace />}
      <h1 className="byline">
        {numberOf(issue)} · {dates.format(issue.createdAt)} <PendingMark table="issues" id={issue.id} />
      </h1>
      <Fields issue={issue} />
      <Comments issue={issue} />
    </article>
  );
}

function Fields({ issue }: { issue: Issue }) {
  const edit = (changes: Partial<Issue>) => editIssue(issue, changes);
  return (
    <>
      <Text
        aria-label="Title"
        className="headline"
        maxLength={MAX_TITLE}
        value={issue.title}
        onSave={(title) => title && edit({ title })}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
          event.preventDefault();
          event.currentTarget.blur();
        }}
      />
      <div className="fields">
        <label>
          Status
          <StatusSelect issue={issue} />
        </label>
        <label>
          Priority
          <select value={issue.priority} onChange={({ target }) => edit({ priority: Number(target.value) })}>
            {PRIORITIES.map((name, priority) => (
              <option key={name} value={priority}>
                {name}
              </option>
            ))}
          </select>
        </label>
        <label>
          Assignee
          <select
            value={issue.assigneeId ?? ''}
            onChange={({ target }) => edit({ assigneeId: Number(target.value) || null })}
          >
            <option value="">Nobody</option>
            <UserOptions />
          </select>
        </label>
      </div>
      <Text
        aria-label="Description"
        placeholder={issue.description === undefined ? 'Not loaded yet' : 'Add a description'}
        disabled={issue.description === undefined}
        maxLength={MAX_TEXT}
        value={issue.description ?? ''}
        onSave={(description) => edit({ description })}
      />
    </>
  );
}

/** Saves when it loses focus. Until then it shows what was typed, whatever the server pushes. */
function Text({ value, onSave, ...props }: ComponentProps<'textarea'> & { onSave(text: string): void }) {
  const [draft, setDraft] = useState<string>();
  function finish() {
    if (draft !== undefined) onSave(draft.trim());
    setDraft(undefined);
  }
  return (
    <textarea
      {...props}
      value={draft ?? value}
      onChange={({ target }) => setDraft(target.value)}
      onBlur={finish}
    />
  );
}

function Comments({ issue }: { issue: Issue }) {
  const comments = useSelector((state) =>
    query(state, 'comments', { where: { issueId: issue.id }, orderBy: 'createdAt', with: { author: true } }),
  );
  return (
    <>
      <h2>Comments</h2>
      <ul className="comments">
        {comments.toArray().map(({ id, token, author, createdAt, text }) => (
          <li key={token}>
            <div className="byline">
              <Person user={author} /> {dates.format(createdAt)} <PendingMark table="comments" id={id} />
            </div>
            <p>{text}</p>
          </li>
        ))}
      </ul>
      <form onSubmit={submitting((text) => addComment(issue, text))}>
        <textarea
          name="text"
          aria-label="New comment"
          placeholder="Write a comment"
          required
          maxLength={MAX_TEXT}
        />
        <button className="primary">Comment</button>
      </form>
    </>
  );
}
