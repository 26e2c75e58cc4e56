import { fold, printable } from "../src/search/text/tokens.ts";
import { tidy } from "../src/util/text.ts";
import { interleaved, millis, print, timed, times } from "./measure.ts";

// Marks of two classes, in the order that is slowest to sort.
const MARKS = `a${"\u0301".repeat(15_000)}${"\u0316".repeat(15_000)}`;
const LETTERS = "部署方案 deploy plan ".repeat(2000).slice(0, MARKS.length);

const takeIn = (text: string): Promise<number> => timed(async () => [tidy(text), fold(printable(text))]);
const { marks, letters } = await interleaved(
  { rounds: 50, warmUp: 10 },
  { marks: () => takeIn(MARKS), letters: () => takeIn(LETTERS) },
);
print([
  {
    work: "Reading and folding 30,000 combining marks",
    measured: millis(marks),
    baseline: `${millis(letters)}, as many letters`,
    ratio: times(marks / letters),
    target: "≤ 2×",
    met: marks <= 2 * letters,
  },
]);
