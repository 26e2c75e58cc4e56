// Usage: node bench/fit-cues.ts FILE... It prints the points for src/discussions/cues.ts, from files that have true discussions.
import { type Choice, type Cues, JOINS, type Moment, OPENS } from "../src/discussions/cues.ts";
import { Splitter } from "../src/discussions/split.ts";
import { type Conversation, type DataSet, readSets, truthOf, unaddressed } from "./retrieval-data.ts";

const ROUNDS = 3;
const STEPS = 300;
const RATE = 0.1;
/** Draws the points towards 0, so that a rare cue gets no extreme ones. */
const SHRINKING = 0.0005;

/** The strength of every cue for each place where a message could go, and which of those are right. */
interface Lesson {
  options: number[][];
  isRight: boolean[];
}

const names = [...Object.keys(JOINS), ...Object.keys(OPENS)];
const points = names.map(() => 0);

function strengths<Subject>(cues: Cues<Subject>, subject: Subject | undefined): number[] {
  return Object.values(cues).map(([, strength]) => (subject === undefined ? 0 : Number(strength(subject))));
}

const scoreOf = (option: number[]): number => option.reduce((sum, value, at) => sum + value * (points[at] ?? 0), 0);

/** A labelled message goes to its true discussion, and any other where the points so far put it. */
function lessonsIn(set: DataSet, conversation: Conversation): Lesson[] {
  const { messages } = conversation;
  const { numbers, isLabelled } = truthOf(set, conversation);
  const lessons: Lesson[] = [];
  const numberAt = (place: number): number | undefined => numbers.get(messages[place]?.id ?? "");
  const weigh = (moment: Moment, choices: Choice[]): number[] => {
    const options = [...choices, undefined].map((it) => [
      ...strengths(JOINS, it),
      ...strengths(OPENS, it ? undefined : moment),
    ]);
    const scores = options.map(scoreOf);
    const message = messages[moment.place];
    if (!message || !isLabelled(message)) return scores;
    const mate = messages.findLastIndex((_, at) => at < moment.place && numberAt(at) === numberAt(moment.place));
    const isRight = [
      ...choices.map(({ discussion }) => discussion === splitter.remarks[mate]?.discussion),
      mate === -1,
    ];
    if (isRight.includes(true)) lessons.push({ options, isRight });
    return isRight.includes(true) ? isRight.map(Number) : scores;
  };
  const splitter = new Splitter((uid) => uid, weigh);
  for (const [at, { id, speaker, text, time, mentions = [], replyTo }] of messages.entries()) {
    splitter.add({
      seq: at + 1,
      id,
      time: Date.parse(time) / 1000,
      speaker,
      mentions,
      quotes: { message_id: replyTo },
      text,
    });
  }
  return lessons;
}

/** Logistic regression over each message's options, by gradient descent with a step for each cue (RMSProp). */
function fit(lessons: Lesson[]): void {
  const squares = names.map(() => 0);
  for (let step = 0; step < STEPS; step++) {
    const slopes = points.map((value) => -SHRINKING * value);
    for (const { options, isRight } of lessons) {
      const odds = options.map((option) => Math.exp(scoreOf(option)));
      const sum = odds.reduce((a, b) => a + b);
      for (const [at, option] of options.entries()) {
        const miss = (Number(isRight[at]) - (odds[at] ?? 0) / sum) / lessons.length;
        for (let cue = 0; cue < option.length; cue++) slopes[cue] = (slopes[cue] ?? 0) + miss * (option[cue] ?? 0);
      }
    }
    for (const [cue, slope] of slopes.entries()) {
      const square = (squares[cue] = 0.9 * (squares[cue] || slope ** 2) + 0.1 * slope ** 2);
      points[cue] = (points[cue] ?? 0) + (RATE * (1 - step / STEPS) * slope) / (Math.sqrt(square) + 1e-9);
    }
  }
}

const sets = readSets(process.argv.slice(2)).filter(({ gold }) => gold);
for (let round = 0; round < ROUNDS; round++) {
  fit(
    sets.flatMap((set) =>
      set.conversations.flatMap((it) => [...lessonsIn(set, it), ...lessonsIn(set, unaddressed(it))]),
    ),
  );
}
console.log(names.map((name, at) => `${name}: ${points[at]?.toFixed(1)}`).join("\n"));
