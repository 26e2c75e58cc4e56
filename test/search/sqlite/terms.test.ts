import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { termsIn } from "../../../src/search/scoring/outline.ts";
import { Database } from "../../../src/search/sqlite/database.ts";
import { addTerms, removeTerms, TermFinder } from "../../../src/search/sqlite/terms.ts";
import { fold, indexTokens } from "../../../src/search/text/tokens.ts";
import { stemmed } from "../../../src/search/text/stems.ts";
import { temporaryFolder } from "../../recall/harness.ts";

const PIECES = [...Array.from("部署方案𠮷ก \n,a7"), "deploy", "deployed", "de", "went", "v1.2", "12", "c++", "кот"];
const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => fold(pieces.join("")));

test("the stored text has a term exactly where a message's tokens do, also after some messages are removed", () => {
  const database = new Database(join(temporaryFolder(), "index.sqlite"));
  onTestFinished(() => database.close());
  database.claim({ server: "test", bot: undefined });
  let conversation = 0;
  // Now and then a long message, so that a conversation needs several chunks.
  const folded = fc.oneof({ arbitrary: text, weight: 12 }, fc.constant("7".repeat(9000)));
  const messages = fc.array(fc.record({ folded, isRemoved: fc.boolean() }), { minLength: 10, maxLength: 30 });
  const property = fc.property(messages, (made) => {
    conversation++;
    const rows = made.map((message, at) => ({ ...message, conversation, seq: at + 1 }));
    const tokens = rows.flatMap(({ folded }) => stemmed(indexTokens(folded)).split(" ").filter(Boolean));
    const terms = [...new Set(tokens)].map((token) => ({ text: token }));
    addTerms(database, rows.slice(5));
    for (const row of rows.slice(0, 5)) addTerms(database, [row]);
    removeTerms(
      database,
      rows.filter(({ isRemoved }) => isRemoved),
    );
    const [found, expected] = [terms.map(() => []), terms.map(() => [])];
    new TermFinder(terms).addHolders(database, conversation, { holders: found, passages: new Map() });
    for (const { folded, seq, isRemoved } of rows)
      for (const term of isRemoved ? [] : termsIn(folded, terms)) expected[term].push(seq);
    expect(found.map((seqs) => seqs.sort((a, b) => a - b))).toEqual(expected);
  });
  fc.assert(property, { seed: 13, numRuns: 40 });
});
