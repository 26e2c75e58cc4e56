import fc from "fast-check";
import { expect, test } from "vitest";
import { decide, type Facts, OPERATOR, type Question } from "../../src/access/policy.ts";
import { groupOf, isSameChannel, parseTarget } from "../../src/client/target.ts";
import type { Member } from "../../src/directory/roster.ts";

const RUNS = { numRuns: 3000 };
const uid = fc.constantFrom("olga", "ann", "bob");
const maybe = <Value>(value: fc.Arbitrary<Value>) => fc.option(value, { nil: undefined, freq: 8 });
const channel = fc.constantFrom("user:olga", "user:ann", "group:g1", "group:g2", "group:g1____t1").map(parseTarget);
const member: fc.Arbitrary<Member> = fc.record({
  uid,
  name: fc.constant(""),
  role: fc.nat(2),
  isBot: fc.constant(false),
  active: fc.nat(5).map(Boolean),
  joinedAt: maybe(fc.integer({ min: 1, max: 99 })),
});
const roster = fc.oneof(
  { weight: 6, arbitrary: fc.array(member).map((list) => new Map(list.map((it) => [it.uid, it]))) },
  { weight: 1, arbitrary: fc.constantFrom("absent", "unavailable") },
);
const facts: fc.Arbitrary<Facts> = fc.record({
  roster,
  originRoster: roster,
  optedOut: fc.boolean(),
  inSpace: fc.constantFrom(true, true, false, "unavailable"),
  audienceInSpace: fc.constantFrom(true, true, false, "unavailable"),
  joinedAt: fc.constantFrom(7, 7, 7, "unavailable"),
});
const question: fc.Arbitrary<Question> = fc.record({
  requester: maybe(
    fc.oneof({ weight: 8, arbitrary: uid }, { weight: 1, arbitrary: fc.constant<typeof OPERATOR>(OPERATOR) }),
  ),
  origin: maybe(channel),
  target: maybe(channel),
  ownerUid: maybe(fc.constant("olga")),
  rules: fc.record({
    enabled: fc.nat(5).map(Boolean),
    ownerAccess: fc.constantFrom("all", "groups", "none"),
    audience: fc.constantFrom("requester", "everyone"),
    sinceJoin: fc.boolean(),
    requireSpace: fc.boolean(),
    groups: fc.dictionary(fc.constantFrom("g1", "G2", "*"), fc.record({ enabled: fc.boolean() }), { maxKeys: 1 }),
  }),
});

const allows = (asked: Question, known: Facts) => decide(asked, known).verdict === "allow";

test("a decision made with some facts missing is the one that all of them give", () => {
  const missing = fc.subarray([
    "roster",
    "originRoster",
    "optedOut",
    "inSpace",
    "audienceInSpace",
    "joinedAt",
  ] as (keyof Facts)[]);
  const property = fc.property(question, facts, missing, (asked, known, names) => {
    const step = decide(asked, { ...known, ...Object.fromEntries(names.map((name) => [name, undefined])) });
    if (step.verdict === "need") expect(names).toContain(step.fact);
    else expect(step).toEqual(decide(asked, known));
  });
  fc.assert(property, RUNS);
});

test("a stricter setting, an opt-out or a failed member list never allows more", () => {
  const property = fc.property(question, facts, (asked, known) => {
    if (allows(asked, known)) return;
    const stricter = [
      { enabled: false },
      { ownerAccess: "none" },
      { audience: "everyone" },
      { sinceJoin: true },
      { requireSpace: true },
    ] as const;
    for (const change of stricter) {
      // An owner who has left a group's space falls back on the owner's access, which knows no join time.
      const step = decide({ ...asked, rules: { ...asked.rules, ...change } }, known);
      expect(step.verdict === "allow" && !(change.requireSpace && step.ownerPrivilege)).toBe(false);
    }
    for (const change of [{ optedOut: true }, { roster: "unavailable" }, { originRoster: "unavailable" }] as const) {
      expect(allows(asked, { ...known, ...change })).toBe(false);
    }
  });
  fc.assert(property, RUNS);
});

test("a person who takes no part in a conversation reads it only as the owner at home, and that is marked", () => {
  const property = fc.property(question, facts, (asked, known) => {
    const { requester, origin, target, ownerUid } = asked;
    const step = decide(asked, known);
    if (step.verdict !== "allow" || requester === OPERATOR || isSameChannel(origin, target)) return;
    const isListed = typeof known.roster === "object" && known.roster.get(requester!)?.active === true;
    const isMember = isListed && (!asked.rules.requireSpace || known.inSpace === true);
    const takesPart = groupOf(target) === undefined ? target?.channel_id === requester : isMember;
    expect(step.ownerPrivilege).toBe(!takesPart);
    if (!takesPart) expect([requester, ownerUid, origin]).toEqual(["olga", "olga", parseTarget("user:olga")]);
  });
  fc.assert(property, RUNS);
});

test("a person reads the group that they ask in only while a member list has them", () => {
  const property = fc.property(question, facts, uid, (asked, known, requester) => {
    const here = parseTarget("group:g1____t1");
    if (!allows({ ...asked, requester, origin: here, target: here }, known)) return;
    expect(known.roster.get(requester).active).toBe(true);
  });
  fc.assert(property, RUNS);
});

test("from anywhere else, a thread is decided like its parent group", () => {
  const property = fc.property(question, facts, (asked, known) => {
    if (groupOf(asked.origin) === "g1") return;
    const [parent, thread] = ["group:g1", "group:g1____t1"].map((it) =>
      decide({ ...asked, target: parseTarget(it) }, known),
    );
    expect(thread).toEqual(parent);
  });
  fc.assert(property, RUNS);
});
