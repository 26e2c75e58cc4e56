import { parseArgs } from "node:util";
import { describeError } from "../../src/client/errors.ts";
import { type Plan, soak } from "./soak.ts";

const USAGE = "Usage: npm run soak -- [--questions 10000] [--seed 1]";
const SHOWN_FAILURES = 20;

function readPlan(): Plan {
  const { values } = parseArgs({
    options: { questions: { type: "string", default: "10000" }, seed: { type: "string", default: "1" } },
  });
  const [questions, seed] = [Number(values.questions.replace(/[,_]/g, "")), Number(values.seed)];
  if (!Number.isInteger(questions) || questions < 400 || questions > 100_000) {
    throw new Error("--questions must be a whole number from 400 to 100000.");
  }
  if (!Number.isInteger(seed)) throw new Error("--seed must be a whole number.");
  const thousands = Math.ceil(questions / 1000);
  return {
    seed,
    questions,
    kills: thousands,
    rests: 2 + Math.min(4, thousands - 1),
    faultEvery: questions < 1000 ? 15 : 25,
  };
}

let plan: Plan;
try {
  plan = readPlan();
} catch (error) {
  console.error(`${describeError(error)}\n${USAGE}`);
  process.exit(2);
}

const { failures, faults, rests, reads, seconds, ...counts } = await soak(plan, (asked) => {
  if (asked % 500 === 0) console.error(`${asked} of ${plan.questions} questions asked`);
});
const megabytes = (bytes: number): number => Number((bytes / 2 ** 20).toFixed(1));
console.table(faults);
console.table(reads);
console.table(
  rests.map(({ heapBytes, rssBytes, ...rest }) => ({
    ...rest,
    heapMB: megabytes(heapBytes),
    rssMB: megabytes(rssBytes),
  })),
);
console.table(counts);
for (const failure of failures.slice(0, SHOWN_FAILURES)) console.error(failure);
console.log(
  `${failures.length === 0 ? "Passed" : `${failures.length} failures`} in ${Math.round(seconds)} s, with seed ${plan.seed}.`,
);
process.exitCode = failures.length === 0 ? 0 : 1;
