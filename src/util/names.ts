import { tidy } from "./text.ts";

// What people mean by the name of a group, a thread or a person. Reads, sends and the operator's commands all compare
// names here, and each chooses which names may be compared.

export interface Nameable {
  name: string;
  /** For a thread: its group's name, a slash and its own. */
  fullName?: string | undefined;
  isPerson?: boolean | undefined;
}

export type NameTest = (candidate: Nameable) => boolean;

const MARK = `[\\s"'“”‘’「」『』《》〈〉【】«»#]`;
const MARKS = new RegExp(MARK, "g");
const OUTER_MARKS = new RegExp(`^${MARK}+|(?<!${MARK})${MARK}+$`, "g");
/** People say "the architecture group" and 架构群 for a group that is called neither. */
const KIND = /^the\s+|(?<!\s)\s+(?:group|thread|channel)$|(?:群聊|群组|群|子区)$/gi;

function asWritten(name: string): string {
  return tidy(name).toLowerCase();
}

/** A name without case, width, spaces or the marks that people put around one. */
export function nameKey(name: string): string {
  return asWritten(name).replace(MARKS, "");
}

/** For the server's look-ups by name. It compares names as they were written, so full-width letters stay. */
export function withoutMarks(name: string): string {
  return name.replace(OUTER_MARKS, "") || name;
}

export function withoutKind(name: string): string {
  return withoutMarks(withoutMarks(name).replace(KIND, "")) || name;
}

/** The last part of `Group / Thread`, or the whole text. */
export function lastPartOf(text: string): string {
  return text.split(" / ").at(-1)?.trim() || text;
}

/** The ways in which a name can fit the text, each list with the closest first. A looser one counts only if no closer one fits. */
export function nameTests(text: string): { whole: NameTest[]; withoutKind: NameTest[]; partial: NameTest[] } {
  const [written, key] = [asWritten(text), nameKey(text)];
  const short = nameKey(withoutKind(tidy(text))) || key;
  const isWritten: NameTest = ({ name, fullName = name }) => [name, fullName].map(asWritten).includes(written);
  // A text of nothing but marks would be a part of every name.
  if (key === "") return { whole: written === "" ? [] : [isWritten], withoutKind: [], partial: [] };
  return {
    whole: [isWritten, ({ name, fullName = name }) => [name, fullName].map(nameKey).includes(key)],
    withoutKind: [({ name, isPerson }) => !isPerson && nameKey(name) === short],
    partial: [({ name }) => nameKey(name).includes(key), ({ name }) => nameKey(name).includes(short)],
  };
}

/** Those who pass the first test that anyone passes. */
export function closestFits<Candidate extends Nameable>(
  candidates: readonly Candidate[],
  tests: NameTest[],
): Candidate[] {
  return tests.map((fits) => candidates.filter(fits)).find((found) => found.length > 0) ?? [];
}

/** Those whose whole name the text is. A send takes no part of a name, because a wrong guess cannot be taken back. */
export function calledBy<Candidate extends Nameable>(text: string, candidates: readonly Candidate[]): Candidate[] {
  const tests = nameTests(text);
  return closestFits(candidates, [...tests.whole, ...tests.withoutKind]);
}
