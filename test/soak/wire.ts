// What the soak's two processes say to each other. Questions and answers go through the fake, as chat messages.

/** Every message starts with its number and its conversation, so that text from elsewhere is known wherever it shows. */
export interface Line {
  n: number;
  /** `group:<id>`, or `user:<uid>@<bot>`. */
  home: string;
  /** In a question: who is asked, and what to read. */
  bot?: string;
  read?: string;
}

export interface Reading {
  /** The number of the question. */
  n: number;
  startedAt: number;
  /** `ok`, or the refusal's code. */
  code: string;
  /** The conversations whose text the result held, and the highest message number in it. */
  homes: string[];
  newest: number;
}

/** The text of a turn's reply. */
export interface Answer {
  run: string;
  /** Which start of the process ran it, from 0. */
  life: number;
  readings: Reading[];
  /** The runs that have ended since the last reply, and that no kill can have interrupted. */
  ended: string[];
}

/** A request for a reminder. With `failures` it is a task for the model, which first fails that many times. */
export interface Wish {
  n: number;
  seconds: number;
  failures: number | undefined;
}

export interface Usage {
  heapBytes: number;
  rssBytes: number;
  sockets: number;
  timers: number;
}

const LINE = "line ";
const ANSWER = "answer ";
const WISH = "wish ";

// Encoded, because the plugin reads `@` and Markdown in a message's text.
const encode = (value: object): string => Buffer.from(JSON.stringify(value)).toString("hex");

function decodeAll<Value>(mark: string, text: string): Value[] {
  const parts = text.split("\n").filter((part) => part.startsWith(mark));
  return parts.map((part) => JSON.parse(Buffer.from(part.slice(mark.length), "hex").toString()));
}

export const formatLine = (line: Line): string => LINE + encode(line);
export const linesIn = (text: string): Line[] => decodeAll(LINE, text);
export const formatAnswer = (answer: Answer): string => ANSWER + encode(answer);
export const answerIn = (text: string): Answer | undefined => decodeAll<Answer>(ANSWER, text)[0];
export const formatWish = (wish: Wish): string => WISH + encode(wish);
export const wishesIn = (text: string): Wish[] => decodeAll(WISH, text);

export const formatReminder = ({ n, failures = 0 }: Wish, id: string): string => `reminder ${n} ${failures} ${id}`;

export function reminderIn(text: string): { words: string; n: number; failures: number } | undefined {
  const [words, n, failures] = /reminder (\d+) (\d) [\w-]+/.exec(text) ?? [];
  return words === undefined ? undefined : { words, n: Number(n), failures: Number(failures) };
}
