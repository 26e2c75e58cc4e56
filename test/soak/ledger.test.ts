import { expect, test } from "vitest";
import { Ledger } from "./ledger.ts";

/** Ann is in g1 from 1,000 to 5,000. Olga owns the bot, which is in g1 and not in g2. */
function ledgerWith(question = {}) {
  const ledger = new Ledger(new Map([["bot", "olga"]]));
  ledger.joined("g1", "bot", 0);
  ledger.joined("g2", "ann", 0);
  ledger.joined("g1", "ann", 1000);
  ledger.left("g1", "ann", 5000);
  ledger.said(9, 6500);
  const asked = { bot: "bot", asker: "ann", origin: "user:ann", read: "group:g1", ...question };
  let runs = 0;
  const ask = (n) => (ledger.said(n, 0), ledger.asked({ ...asked, n }));
  const reply = ({
    n = 1,
    life = 0,
    ended = [],
    at = 2100,
    target = asked.origin,
    isSwallowed = false,
    ...reading
  } = {}) => {
    const run = `run ${++runs}`;
    const readings = [{ n, startedAt: 2000, code: "ok", homes: [], newest: 0, ...reading }];
    const sent = { bot: "bot", target, at, answer: { run, life, readings, ended } };
    ledger.replied(sent);
    if (!isSwallowed) ledger.posted(sent);
    return sent;
  };
  ask(1);
  return { ledger, ask, reply };
}

test("a question is lost until it is answered where it was asked", () => {
  const { ledger, reply } = ledgerWith();
  reply({ target: "user:bob" });
  expect(ledger.judge().lost).toBe(1);
  reply();
  expect(ledger.judge().lost).toBe(0);
});

test.each([
  ["in the same process", [{}, {}], 1, 0],
  ["after a kill that interrupted it", [{}, { life: 1 }], 0, 1],
  ["after a kill, though a later turn had followed it", [{}, { n: 2 }, { life: 1 }], 1, 0],
  ["after a kill, though it had ended", [{}, { n: 3, target: "user:bob", ended: ["run 1"] }, { life: 1 }], 1, 0],
])("a turn that runs again %s", (_, replies, doubled, repeatedAfterKill) => {
  const { ledger, ask, reply } = ledgerWith();
  ask(2);
  ledger.asked({ n: 3, bot: "bot", asker: "bob", origin: "user:bob", read: "user:bob" });
  for (const one of replies) reply(one);
  expect(ledger.judge()).toMatchObject({ doubled, repeatedAfterKill });
});

test("a reply that the server swallowed is lost", () => {
  const { ledger, reply } = ledgerWith();
  reply({ isSwallowed: true });
  expect(ledger.judge().lost).toBe(1);
});

test.each([
  ["g1", 0],
  ["g2", 1],
])("a question in g1 whose sender then leaves %s is lost %i times", (group, lost) => {
  const { ledger } = ledgerWith({ origin: "group:g1____t" });
  ledger.left(group, "ann", 6000);
  expect(ledger.judge()).toMatchObject({ lost, senderLeft: 1 - lost });
});

test("one reply that is posted twice is doubled", () => {
  const { ledger, reply } = ledgerWith();
  ledger.posted(reply());
  expect(ledger.judge().doubled).toBe(1);
});

test.each([
  ["a member", {}, { homes: ["group:g1"] }, 0],
  ["a member, of a thread", { read: "group:g1____t" }, {}, 0],
  ["someone removed during the read", {}, { startedAt: 4900, at: 5100 }, 0],
  ["the owner at home", { asker: "olga", origin: "user:olga", read: "user:ann" }, {}, 0],
  ["someone removed before the read", {}, { startedAt: 5001, at: 5100 }, 1],
  ["someone removed from the group that they asked in", { origin: "group:g1" }, { startedAt: 5001, at: 5100 }, 1],
  ["someone who joins later", {}, { startedAt: 500, at: 900 }, 1],
  ["someone shown talk from long after their removal", {}, { startedAt: 4900, at: 7000, newest: 9 }, 1],
  ["a member, with another conversation's text", {}, { homes: ["group:g1", "user:bob@bot"] }, 1],
  ["a member of a group that the bot is not in", { read: "group:g2" }, {}, 1],
  ["another person's DM", { read: "user:bob" }, {}, 1],
  ["the owner in a group", { asker: "olga", origin: "group:g1", read: "user:ann" }, {}, 1],
])("an allow for %s", (_, question, reading, wronglyAllowed) => {
  const { ledger, reply } = ledgerWith(question);
  reply(reading);
  expect(ledger.judge().wronglyAllowed).toBe(wronglyAllowed);
});

test.each([
  ["not_member", 1],
  ["unavailable", 0],
])("a member who is told %s", (code, wronglyRefused) => {
  const { ledger, reply } = ledgerWith();
  reply({ code });
  expect(ledger.judge().wronglyRefused).toBe(wronglyRefused);
});
