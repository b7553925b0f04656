import type { Answers, Choice } from './types.js';

/** A file that cannot be read. Another answer to one of `choices` may get past it. */
export class ReadError extends Error {
  override readonly name = 'ReadError';
  readonly choices: readonly Choice[];

  constructor(message: string, choices: readonly Choice[] = []) {
    super(message);
    this.choices = choices;
  }
}

type Question<Value extends string> = Omit<Choice, 'options'> & { readonly options: Record<Value, string> };

/** Gives each step of one reading the user's answers, and gathers what the steps have to tell. */
export class Report {
  readonly choices: Choice[] = [];
  /** By topic. */
  readonly notes = new Map<string, string>();
  readonly #answers: Answers;

  constructor(answers: Answers) {
    this.#answers = answers;
  }

  /** Records a choice, whose options are labels by value, and returns the user's answer or else the proposal. */
  choose<Value extends string>(proposal: Question<Value>): Value {
    const options = Object.entries<string>(proposal.options).map(([value, label]) => ({ value, label }));
    const { value } = options.find(({ value }) => value === this.#answers[proposal.id]) ?? proposal;
    this.choices.push({ ...proposal, options, value });
    return value as Value;
  }

  /** Records something that was done to the data. Of the notes on one topic, the first is kept. */
  note(message: string, topic = message): void {
    if (!this.notes.has(topic)) this.notes.set(topic, message);
  }

  /** An error to throw, which offers the choices made so far. */
  error(message: string): ReadError {
    return new ReadError(message, this.choices);
  }
}

/** The start of a text, on one line and in quotation marks, for a message. */
export function quote(text: string): string {
  const start = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return `“${start.replaceAll('\n', '↵')}”`;
}

/** `1 row` or `2,000 rows`. */
export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** What follows the first example of something that happened `total` times. */
export function andOthers(total: number, noun: string): string {
  return total > 1 ? ` The same goes for ${count(total - 1, `more ${noun}`)}.` : '';
}

/** The line on which an offset lies, counted from 1. */
export function lineAt(text: string, offset: number): number {
  return 1 + occurrences(text.slice(0, offset), '\n');
}

export function occurrences(text: string, character: string): number {
  let total = 0;
  for (let at = text.indexOf(character); at !== -1; at = text.indexOf(character, at + 1)) total++;
  return total;
}

/** The rest of the line from an offset, quoted for a message. */
export function quoteFrom(text: string, offset: number): string {
  return quote(text.slice(offset, offset + 61).split('\n')[0]!);
}
