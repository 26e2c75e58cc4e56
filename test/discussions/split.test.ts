import fc from "fast-check";
import { expect, test } from "vitest";
import { Splitter } from "../../src/discussions/split.ts";
import { isOpenMention, isOpenQuestion, pointedAt } from "../../src/discussions/unanswered.ts";
import { linesOf, OFFICE } from "../support/chat.ts";

function split(lines, nameOf = (uid) => uid) {
  const splitter = new Splitter(nameOf);
  for (const [at, { quoted, ...line }] of (typeof lines === "string" ? linesOf(lines) : lines).entries())
    splitter.add({
      ...line,
      seq: at + 1,
      id: `m${at}`,
      quotes: quoted === undefined ? undefined : { message_id: `m${quoted}` },
    });
  return splitter;
}

const seqsIn = ({ discussions }) => discussions.map(({ remarks }) => remarks.map(({ said }) => said.seq));
const open = ({ remarks }) => remarks.filter((it) => isOpenQuestion(it, remarks)).map(({ said }) => said.text);
const waiting = ({ remarks }) =>
  remarks
    .filter((it) => it.said.mentions.includes("ann") && isOpenMention(it, remarks, "ann"))
    .map(({ said }) => said.seq);

test("mentions, shared words and short answers sort an interleaved chat", () => {
  expect(seqsIn(split(OFFICE))).toEqual([[1, 6, 7], [2, 3, 4], [5], [8], [9], [10, 11], [12], [13, 14]]);
});

test("so do words alone, where nobody mentions anyone", () => {
  const chat = split(`
    ann: Should we move the orders queue to Kafka?
    cy: Where shall we hold the offsite this year?
    bob: Kafka is overkill for orders
    dee: The offsite could be in Lisbon
    ann: But we need replay
    cy: Lisbon sounds great`);
  expect(seqsIn(chat)).toEqual([
    [1, 3, 5],
    [2, 4, 6],
  ]);
});

test.each([
  ["a quote a week later", "+10000 bob>1: 6432"],
  ["a mention the next day", "+1200 bob: @ann 6432"],
  ["a name at the start", "+45 bob: Ann, 6432"],
  ["a name with a full-width colon", "+45 bob: ＡＮＮ：6432"],
])("%s answers a question", (_, line) => {
  const chat = split(`ann: Which port does staging use?\neve: The printer is out of toner again\n${line}`);
  expect([seqsIn(chat)[0], open(chat)]).toEqual([[1, 3], []]);
});

test("a word that is also a name addresses nobody", () => {
  expect(split("will: Hello there\nbob: Will check tomorrow").remarks[1].addressees).toEqual([]);
});

test("questions that only other talk follows are open, in Chinese too", () => {
  expect(open(split(OFFICE))).toEqual(["Who has the key to the server room?", "发票怎么报销"]);
});

test.each([
  ["someone asks the same", "bob: +1, same question", true],
  ["someone asks the same in a quote", "bob>1: 同问", true],
  ["its asker repeats herself", "+20 ann: bump", true],
  ["someone quotes her other question", "+30 ann: Who is on call this weekend?\nbob>2: me", true],
  ["its asker has solved it", "eve: The printer is out of toner\nann: never mind, found it", false],
])("a question after which %s", (_, lines, isOpen) => {
  const question = "Which port does staging use?";
  expect(open(split(`ann: ${question}\n${lines}`)).includes(question)).toBe(isOpen);
});

test("a mention waits until its person answers, unless it answers or thanks her", () => {
  const chat = split(`
    bob: @ann can you review the billing PR?
    cy: the deploy script is broken on staging
    cy: @ann
    +3 ann: @bob done, approved
    +20 dee: @ann please send me the Q3 numbers
    eve: nice weather today
    +30 ann: Who owns the wiki?
    bob: @ann I do
    +30 eve: @ann are you joining the retro?
    ann: yes
    +10 bob: @ann the build is red
    +60 ann: I am off to the dentist this afternoon
    cy: thanks @ann
    +60 dee: @ann 👍
    +60 eve: @ann 收到`);
  expect(waiting(chat)).toEqual([3, 5, 11]);
});

test.each([
  ["its sender's line before", "cy: the script is broken\neve: Lunch is here\ncy: @ann", 3, 1],
  ["its sender's next line", "+60 eve: Lunch is here\ncy: @ann\ncy: the script is broken", 2, 3],
  ["what it quotes", "eve: the script is broken\ndee: Lunch is here\ncy>1: @ann", 3, 1],
  ["someone else's last line", "eve: the script is broken\ncy: @ann ^^", 2, 1],
  ["nothing, if it has words of its own", "eve: the script is broken\ncy: @ann are you in?", 2, undefined],
])("a bare mention points at %s", (_, script, seq, expected) => {
  const { remarks } = split(script);
  expect(pointedAt(remarks[seq - 1], remarks)?.said.seq).toBe(expected);
});

test("a mention of a name with a space is bare too", () => {
  const lines = linesOf("cy: the script is broken\ncy: @ann").with(1, { ...linesOf("cy: @ann")[0], text: "@Ann Lee" });
  const { remarks } = split(lines, (uid) => (uid === "ann" ? "Ann Lee" : uid));
  expect(pointedAt(remarks[1], remarks)?.said.seq).toBe(1);
});

test("every message is in exactly one discussion, with what it quotes, and later ones do not move it", () => {
  const person = fc.constantFrom("ann", "bob", "cy", "dee");
  const line = fc.record({
    speaker: person,
    mentions: fc.array(person, { maxLength: 2 }),
    text: fc.constantFrom("why is the build red?", "ok", "", "部署怎么做", "the build is fine", "lunch at noon"),
    time: fc.nat(100_000),
    quoted: fc.option(fc.nat(40), { nil: undefined }),
  });
  fc.assert(
    fc.property(fc.array(line, { maxLength: 40 }), (lines) => {
      const [whole, half] = [split(lines), split(lines.slice(0, 20))];
      expect(
        seqsIn(whole)
          .flat()
          .sort((a, b) => a - b),
      ).toEqual(lines.map((_, at) => at + 1));
      expect(whole.remarks.filter(({ quoted, discussion }) => quoted && quoted.discussion !== discussion)).toEqual([]);
      expect(
        seqsIn(whole)
          .map((seqs) => seqs.filter((seq) => seq <= 20))
          .filter(({ length }) => length),
      ).toEqual(seqsIn(half));
    }),
  );
});
