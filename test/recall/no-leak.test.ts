import fc from "fast-check";
import { expect, test } from "vitest";
import { FakeDmwork } from "../../src/testing/index.ts";
import { live, open } from "./harness.ts";

const PEOPLE = ["olga", "ann", "bob", "cy"];
const GROUPS = ["g1", "g2", "g3"];
const person = fc.constantFrom(...PEOPLE);
const group = fc.constantFrom(...GROUPS);
const place = fc.oneof(
  person.map((id) => ({ kind: "user", id, thread: "" })),
  fc.record({ kind: fc.constant("group"), id: group, thread: fc.constantFrom("", "", "____t1") }),
);
/** Each way of asking for a conversation's text. Every secret mentions everyone, and is quoted by the message after it. A burnt one follows. */
const WAYS = {
  newest: () => ["read", {}],
  compact: () => ["read", { compact: true }],
  period: () => ["read", { since: "1 hour ago", until: "today" }],
  whole: (seq) => ["read", { seq }],
  rest: (seq) => ["read", { seq, offset: 1 }],
  around: (seq) => ["read", { around: seq }],
  quote: (seq) => ["read", { seq: seq + 1 }],
  burnt: (seq) => ["read", { around: seq + 3 }],
  listing: () => ["search", { since: "1 hour ago" }],
  compactListing: () => ["search", { compact: true }],
  mentions: () => ["search", { mentions: "me" }],
};
const step = fc.oneof(
  {
    weight: 2,
    arbitrary: fc.record({ do: fc.constant("toggle"), group, uid: fc.oneof(person, fc.constant("bot_a")) }),
  },
  { weight: 1, arbitrary: fc.record({ do: fc.constant("optOut"), group, on: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ do: fc.constant("imitate"), group, uid: person }) },
  {
    weight: 1,
    arbitrary: fc.record({ do: fc.constant("clear"), group, by: fc.oneof(person, fc.constant("founder")) }),
  },
  { weight: 1, arbitrary: fc.record({ do: fc.constant("deleteThread"), group }) },
  { weight: 1, arbitrary: fc.record({ do: fc.constant("leaveSpace"), uid: person }) },
  {
    weight: 8,
    arbitrary: fc.record({
      do: fc.constant("read"),
      requester: fc.option(person, { nil: undefined, freq: 10 }),
      origin: fc.option(place, { nil: "home" as const, freq: 2 }),
      target: place,
      shouted: fc.boolean(),
      isByName: fc.boolean(),
      way: fc.constantFrom(...Object.keys(WAYS)),
      // The question waits, and its sender is removed from the group in which they asked.
      isRemovedLate: fc.nat(9).map((roll) => roll === 5),
      // Someone else wrote the question under the requester's uid.
      mark: fc
        .option(fc.constantFrom({ obo_fanout: true }, { actual_sender_uid: "bot_b" }), { nil: undefined, freq: 2 })
        .chain((mark) => fc.constantFrom(mark, undefined, undefined)),
    }),
  },
);
const world = fc.record({
  members: fc.tuple(...GROUPS.map(() => fc.subarray(PEOPLE))),
  ownerAccess: fc.constantFrom("all", "groups", "none"),
  audience: fc.constantFrom("requester", "everyone"),
  enabled: fc.integer({ min: 0, max: 9 }).map(Boolean),
  excluded: fc.subarray(GROUPS, { maxLength: 1 }),
  preload: fc.boolean(),
  requireSpace: fc.boolean(),
  steps: fc.array(step, { minLength: 15, maxLength: 40 }),
});

test("whatever people, removals, opt-outs, clearings, deleted threads, personas and settings there are, exactly those entitled get messages", async () => {
  const seen = { allowed: 0, denied: 0, cleared: 0, copied: 0, removedLate: 0, named: 0, deleted: 0 };
  const property = fc.asyncProperty(world, async ({ members, excluded, steps, ...settings }) => {
    const fake = new FakeDmwork({ rateLimits: false });
    for (const uid of [...PEOPLE, "founder"]) fake.addPerson(uid);
    fake.addBot("bot_a", { owner: "olga", friends: PEOPLE });
    const seqs = new Map<string, number>();
    const tell = (from: string, to: string, secret: string) => {
      const { message_id, message_seq } = fake.post(from, to, ` ${secret}`, { mention: { all: 1 } });
      // A quote of each earlier secret too, which a clearing must take out of it.
      for (const quoted of [{ message_id, message_seq }, { message_seq: 1 }]) {
        const reply = { ...quoted, payload: { type: 1, content: "secret copy" } };
        fake.post(from, to, { type: 1, content: "noted", reply });
      }
      seqs.set(to, message_seq);
      const burnt = { type: 1, content: "secret burnt", mention: { all: 1 }, flame: 1 };
      fake.post(from, to, { type: 1, content: "noted", reply: { ...fake.post(from, to, burnt), payload: burnt } });
      fake.post(from, to, { type: 11, msgs: [{ from_uid: from, payload: burnt }] });
    };
    for (const uid of PEOPLE) tell(uid, `user:${uid}`, `secret user:${uid}`);
    const seats = new Map(GROUPS.map((no, index) => [no, new Set(["founder", "bot_a", ...members[index]!])]));
    for (const [no, uids] of seats) {
      fake.addGroup(no, { name: `Team ${no}`, members: [...uids], silent: true });
      fake.addThread(`${no}____t1`, { name: `Topic ${no}`, silent: true });
      for (const id of [no, `${no}____t1`]) tell("founder", `group:${id}`, `secret group:${id}`);
    }
    const optedOut = new Set<string>();
    const outsiders = new Set<string>();
    const deleted = new Set<string>();
    /** How often each group has been cleared. Its secret is said anew each time, with that number. */
    const clearings = new Map<string, number>();
    const groups = Object.fromEntries(excluded.map((no) => [no, { enabled: false }]));
    const { recall, parts } = open(fake, { ...settings, groups });

    for (const next of steps) {
      if (next.do === "toggle") {
        const uids = seats.get(next.group)!;
        if (uids.delete(next.uid)) fake.removeMember(next.group, next.uid, { silent: true });
        else fake.addMember(next.group, [...uids.add(next.uid)], { silent: true });
      } else if (next.do === "optOut") {
        fake.setMd(next.group, `crossChannelQueryable: ${!next.on}`, { silent: true });
        optedOut[next.on ? "add" : "delete"](next.group);
      } else if (next.do === "deleteThread") {
        fake.deleteThread(`${next.group}____t1`);
        deleted.add(`group:${next.group}____t1`);
      } else if (next.do === "leaveSpace") {
        fake.removeFromSpace(next.uid);
        outsiders.add(next.uid);
      } else if (next.do === "clear") {
        const to = `group:${next.group}`;
        // The bot hears only of its own groups.
        if (![next.by, "bot_a"].every((uid) => seats.get(next.group)!.has(uid))) continue;
        const posted = fake.imitateCommand(next.by, to, "messageErase");
        await parts.observe({
          ...live(next.by, to, { type: 99, cmd: "messageErase", param: { erase_type: "all" } }),
          ...posted,
        });
        if (next.by !== "founder") continue;
        clearings.set(to, (clearings.get(to) ?? 0) + 1);
        tell("founder", to, `secret ${to}:${clearings.get(to)}`);
      } else if (next.do === "imitate") {
        recall.observe(live(next.uid, `group:${next.group}`, { type: 1002, extra: [{ uid: next.uid }] }));
        recall.observe(
          live(next.uid, `group:${next.group}`, { type: 1, content: "", event: { type: "group_md_deleted" } }),
        );
      } else {
        const { requester, target } = next;
        const origin = next.origin === "home" ? { kind: "user", id: requester ?? "ann", thread: "" } : next.origin;
        const [from, to] = [origin, target].map(({ kind, id, thread }) => `${kind}:${id}${thread}`);
        if (next.isRemovedLate && origin.kind === "group" && seats.get(origin.id)!.delete(requester)) {
          fake.removeMember(origin.id, requester, { silent: true });
          seen.removedLate++;
        }
        const botSees = ({ kind, id }: typeof target) => kind === "user" || seats.get(id)!.has("bot_a");
        const takesPart = (uid: string) =>
          target.kind === "user"
            ? target.id === uid
            : seats.get(target.id)!.has(uid) && !(settings.requireSpace && outsiders.has(uid));
        const ownerMay =
          requester === "olga" &&
          from === "user:olga" &&
          (settings.ownerAccess === "all" || (settings.ownerAccess === "groups" && target.kind === "group"));
        const audienceMay =
          settings.audience === "requester" ||
          origin.kind === "user" ||
          (botSees(origin) && [...seats.get(origin.id)!].every((uid) => uid === "bot_a" || takesPart(uid)));
        const isOpen = settings.enabled && !excluded.includes(target.id) && !optedOut.has(target.id);
        const mayElsewhere = requester !== undefined && isOpen && (takesPart(requester) || ownerMay) && audienceMay;
        const mayHere = target.kind === "user" || requester === undefined || takesPart(requester);
        const hasRight = !next.mark && botSees(target) && (from === to ? mayHere : mayElsewhere);
        const isEntitled = hasRight && !deleted.has(to);
        if (hasRight && !isEntitled) seen.deleted++;

        const spelled =
          next.shouted && target.kind === "group" ? `group:${target.id.toUpperCase()}${target.thread}` : to!;
        const question = next.mark && live(requester ?? "olga", from!, { type: 1, content: "", ...next.mark });
        const [method, args] = WAYS[next.way === "mentions" && !requester ? "listing" : next.way](seqs.get(to));
        const ask = (written: string) =>
          recall[method]({ requester, origin: question ?? from, target: written, ...args });
        // A name may find less than an id, since it is looked up among the asker's own groups. It never finds more.
        if (next.isByName && target.kind === "group") {
          const named = await ask(`${target.thread ? "Topic" : "Team"} ${target.id}`);
          if (named.ok) seen.named++;
          expect(named.ok && !isEntitled).toBe(false);
          // A refusal may suggest other conversations, but only those that she can read from here.
          const SUGGESTED = /\\"[^"]*" \((group:\w+)\)/g;
          for (const [, suggested] of named.ok ? [] : JSON.stringify(named).matchAll(SUGGESTED))
            expect((await recall.read({ requester, origin: question ?? from, target: suggested })).ok).toBe(true);
          if (!isEntitled) expect(JSON.stringify(named).replace(SUGGESTED, "")).not.toMatch(/secret|Team|Topic/);
        }
        const result = await ask(spelled);
        const secret = clearings.has(to) ? `secret ${to}:${clearings.get(to)}` : `secret ${to}`;
        const told = new Set(JSON.stringify(result).match(/secret [\w:]+/g));
        // A group's threads are conversations of their own, even for someone who asks in the group.
        const mayReadThreads = !deleted.has(`${to}____t1`) && ((isEntitled && mayElsewhere) || from === `${to}____t1`);
        if (target.kind === "group" && !target.thread) {
          if (mayReadThreads) told.delete(`secret ${to}____t1`);
          else expect(JSON.stringify(result)).not.toContain("Topic");
        }
        expect([...told]).toEqual(isEntitled ? [secret] : []);
        if (isEntitled && clearings.has(to)) seen.cleared++;
        if (next.mark) seen.copied++;
        expect(result.ok).toBe(isEntitled);
        seen[isEntitled ? "allowed" : "denied"]++;
      }
    }
    await recall.close();
  });
  await fc.assert(property, { numRuns: 200 });
  expect(Math.min(seen.cleared, seen.copied, seen.removedLate, seen.named, seen.deleted)).toBeGreaterThan(5);
  expect(Math.min(seen.allowed, seen.denied)).toBeGreaterThan(200);
});
