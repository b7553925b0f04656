import { type ReactNode, useState } from 'react';
import { IconButton } from '../shell/Icon.js';
import { entryFor, type Field } from './fields.js';
import { FilterField } from './FilterField.js';
import { codeOf, narrowed, type Spec } from './spec.js';
import './query.css';

/** How many fields have a control from the start. The others are added from a menu. */
const AT_FIRST = 6;

interface FiltersProps {
  readonly fields: readonly Field[];
  readonly spec: Spec;
  readonly onChange: (spec: Spec) => void;
}

/** A control for each field, all of which must hold. A condition that none can express is shown as code. */
export function Filters({ fields, spec, onChange }: FiltersProps): ReactNode {
  const [added, setAdded] = useState<readonly string[]>([]);
  const conditions = new Map(Object.entries(spec.where ?? {}));
  const shown = fields.filter(
    ({ path }, at) => at < AT_FIRST || added.includes(path) || conditions.has(path),
  );
  const others = [...conditions].filter(
    ([path, condition]) => !shown.some((field) => field.path === path && entryFor(field, condition)),
  );
  const set = (path: string, condition: unknown): void => onChange(narrowed(spec, { [path]: condition }));

  return (
    <div className="filters" role="group" aria-label="Filters">
      <div className="filter-fields">
        {shown.map((field) => (
          <FilterField
            key={field.path}
            field={field}
            condition={conditions.get(field.path)}
            autoFocus={added.at(-1) === field.path}
            onChange={(condition) => set(field.path, condition)}
          />
        ))}
        {shown.length < fields.length && (
          <label className="field filter">
            <span>Another filter</span>
            <select
              value=""
              onChange={({ target }) => setAdded([...added, fields[Number(target.value)]!.path])}
            >
              <option value="">Choose…</option>
              {fields.map(
                (field, at) =>
                  !shown.includes(field) && (
                    <option key={field.path} value={at}>
                      {field.label}
                    </option>
                  ),
              )}
            </select>
          </label>
        )}
      </div>
      {others.length > 0 && (
        <ul className="row" aria-label="Other conditions">
          {others.map(([path, condition]) => (
            <li key={path} className="badge">
              <code>{`${path}: ${codeOf(condition)}`}</code>
              <IconButton
                icon="close"
                label={`Remove the condition on ${path}`}
                onClick={() => set(path, undefined)}
              />
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
