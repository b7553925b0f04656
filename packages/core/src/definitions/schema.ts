import type { StandardSchemaV1 } from '@standard-schema/spec';
import { KeyfoldError, misuse, show } from '../errors.js';
import type { Key } from '../keys/types.js';
import { ignoreRejection, isThenable } from '../values/kinds.js';

/** The schema's output for a value. `findId` is asked only on failure, to name the entity. */
export function validate(
  schema: StandardSchemaV1,
  value: unknown,
  table: string,
  findId: () => Key | undefined,
): unknown {
  const result = schema['~standard'].validate(value);
  if (isThenable(result)) {
    ignoreRejection(result);
    throw misuse(
      `The schema of ${table} answered with a promise, but writes are synchronous. ` +
        'Run async checks before the write, and make sure that no refinement or transform throws.',
      { table },
    );
  }
  // Some libraries give a value even on failure, so only `issues` tells the two apart.
  if (!result.issues) return result.value;

  const id = findId();
  const subject = id === undefined ? `An entity of ${table}` : `${table} ${show(id)}`;
  const problems = result.issues.slice(0, 5).map(describeIssue).join('; ');
  throw new KeyfoldError(
    'invalid-entity',
    `${subject} does not fit its schema: ${problems}. Nothing was written.`,
    {
      table,
      ...(id !== undefined && { ids: [id] }),
      cause: result.issues,
    },
  );
}

function describeIssue({ path = [], message }: StandardSchemaV1.Issue): string {
  const field = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step)).join('.');
  // It becomes part of a sentence that has a full stop of its own.
  return `${field && `${field}: `}${message}`.replace(/\.$/, '');
}
