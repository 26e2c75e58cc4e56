import type { Schemas } from "../src/client/transport/operation.ts";
import { MemberCache } from "../src/directory/member-cache.ts";
import { toMembers } from "../src/directory/roster.ts";
import { count, interleaved, millis, print, type Row, times, verify } from "./measure.ts";
import { MEMBERS, peopleIn, uidOf } from "./world.ts";

const [FEW, MANY] = [500, 5000];

/** Each group's member list, as the server sends it. */
function answersFor(groups: number): string[] {
  const member = (person: number): Schemas["GroupMember"] => ({
    uid: uidOf(person),
    name: `Member number ${person}`,
    role: 0,
    robot: 0,
    created_at: "2026-01-05T09:30:00Z",
  });
  return Array.from({ length: groups }, (_, group) => JSON.stringify(peopleIn(group, groups).map(member)));
}

function build(answers: readonly string[]): MemberCache {
  const index = new MemberCache();
  for (const [group, answer] of answers.entries())
    index.set(`g${group}`, toMembers(JSON.parse(answer)), performance.now());
  return index;
}

function heapInUse(): number {
  if (!globalThis.gc) throw new Error("Run this with --expose-gc, as `npm run bench` does.");
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** Builds indexes until they hold `MANY` groups in all, and gives the time and memory of one. */
function cost(answers: readonly string[]): { ms: number; bytes: number } {
  const copies = MANY / answers.length;
  const before = heapInUse();
  const startedAt = performance.now();
  // One small index alone fits in the young generation, and would be spared the collections that a large one pays for.
  const indexes = Array.from({ length: copies }, () => build(answers));
  let seats = 0;
  for (const index of indexes) {
    for (let person = 0; person < (answers.length * MEMBERS) / 10; person++)
      seats += index.groupsOf(uidOf(person)).size;
  }
  const ms = performance.now() - startedAt;
  const bytes = heapInUse() - before;
  verify("Seats", seats, indexes.length * answers.length * MEMBERS);
  return { ms: ms / copies, bytes: bytes / copies };
}

const [few, many] = [answersFor(FEW), answersFor(MANY)];

async function row(what: string, field: "ms" | "bytes", rounds: number, show: (value: number) => string): Promise<Row> {
  const { small, large } = await interleaved(
    { rounds, warmUp: 1 },
    { small: async () => cost(few)[field], large: async () => cost(many)[field] },
  );
  return {
    work: `Member index, ${count(MANY)} groups of ${MEMBERS}: ${what}`,
    measured: show(large),
    baseline: `${show(small)} for ${FEW} groups`,
    ratio: times(large / small),
    target: "≤ 12×",
    met: large <= 12 * small,
  };
}

print([
  await row("time", "ms", 11, millis),
  await row("memory", "bytes", 1, (bytes) => `${(bytes / 2 ** 20).toPrecision(3)} MB`),
]);
