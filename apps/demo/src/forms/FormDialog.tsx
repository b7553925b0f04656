import { deepEqual } from 'keyfold/extend';
import { createContext, useContext, useEffect, useId, useRef, useState } from 'react';
import type { ComponentProps, ReactNode, SubmitEvent } from 'react';
import { Icon } from '../shell/Icon.js';
import type { IconName } from '../shell/Icon.js';
import { useStore } from '../world/hooks.js';
import { explain } from './explain.js';
import type { Problem } from './explain.js';
import './forms.css';

const ProblemContext = createContext<Problem | undefined>(undefined);
const PROBLEM_ID = 'form-problem';

/** A button that opens a form in a modal dialog. */
export function FormButton({
  icon,
  label,
  form,
}: {
  icon: IconName;
  label: string;
  form: ReactNode;
}): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  // The form is kept as it was on opening, so that updates beneath do not disturb what is being typed.
  const [openForm, setOpenForm] = useState<ReactNode>();

  useEffect(() => {
    if (openForm && !dialog.current?.open) dialog.current?.showModal();
  }, [openForm]);

  return (
    <>
      <button aria-haspopup="dialog" onClick={() => setOpenForm(form)}>
        <Icon name={icon} /> {label}
      </button>
      {openForm && (
        <dialog ref={dialog} aria-label={label} onClose={() => setOpenForm(undefined)}>
          {openForm}
        </dialog>
      )}
    </>
  );
}

interface EntityFormProps {
  readonly title: string;
  /** Writes to the store, given a way to read each field. If the store refuses, the form says why. */
  readonly onSave: (read: (field: string) => string) => void;
  readonly children: ReactNode;
}

/** The form within a dialog. It checks nothing itself: the tables' schemas, keys and references do. */
export function EntityForm({ title, onSave, children }: EntityFormProps): ReactNode {
  const store = useStore();
  const [problem, setProblem] = useState<Problem>();

  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = event.currentTarget;
    const data = new FormData(form);
    try {
      onSave((field) => String(data.get(field)).trim());
      form.closest('dialog')?.close();
    } catch (error) {
      const found = explain(error, store.getState());
      setProblem(found);
      (form.elements.namedItem(found.field ?? '') as HTMLElement | null)?.focus();
    }
  }

  return (
    <form className="stack entity-form" noValidate onSubmit={submit}>
      <h2>{title}</h2>
      <div className="entity-fields">
        <ProblemContext value={problem}>{children}</ProblemContext>
      </div>
      {problem && (
        <div className="alert error">
          <p id={PROBLEM_ID} role="alert">
            {problem.message} {problem.error && 'Nothing was changed.'}
          </p>
          {problem.error && (
            <details>
              <summary>What the store said</summary>
              <code>
                {problem.error.code}: {problem.error.message}
              </code>
            </details>
          )}
        </div>
      )}
      <div className="row entity-buttons">
        <button type="button" onClick={(event) => event.currentTarget.closest('dialog')?.close()}>
          Cancel
        </button>
        <button className="primary">Save</button>
      </div>
    </form>
  );
}

interface FieldProps extends ComponentProps<'input'> {
  readonly label: string;
  readonly name: string;
  readonly hint?: string;
  /** It takes a whole line of the form. */
  readonly wide?: boolean;
}

/** A labelled input, marked when the store finds fault with it. */
export function Field({ label, hint, wide, ...input }: FieldProps): ReactNode {
  const id = useId();
  const isInvalid = useContext(ProblemContext)?.field === input.name;
  return (
    <div className={wide ? 'field wide' : 'field'}>
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        autoComplete="off"
        aria-invalid={isInvalid}
        aria-describedby={isInvalid ? PROBLEM_ID : hint && `${id}-hint`}
        {...input}
      />
      {hint && (
        <small id={`${id}-hint`} className="muted">
          {hint}
        </small>
      )}
    </div>
  );
}

/** The fields of `next` that differ from those which the form opened with. Others may have moved on since. */
export function changedFields<Fields extends object>(opened: NoInfer<Fields>, next: Fields): Partial<Fields> {
  const changed = Object.entries(next).filter(
    ([field, value]) => !deepEqual(value, opened[field as keyof Fields]),
  );
  return Object.fromEntries(changed) as Partial<Fields>;
}
