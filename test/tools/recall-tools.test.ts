import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { READ_TOOL, SEARCH_TOOL } from "../../src/plugin/agent/descriptions.ts";
import { recallTools, ShownMessages } from "../../src/tools/index.ts";
import { ANN, BOB, codeOf, dataOf, live, open, sample, textsOf } from "../recall/harness.ts";
import { post, postMany } from "../search/harness.ts";

function toolsOf(asker, options, { fake = sample(), ...settings } = {}) {
  const opened = open(fake, settings);
  const [read, search] = recallTools(opened.recall, asker, options);
  return { ...opened, fake, read, search };
}

describe("what a model is told", () => {
  test("is plain JSON Schema, and is what the plugin's model is told", () => {
    const { read, search } = toolsOf(ANN, { shown: new ShownMessages() }, { files: true });
    expect(JSON.parse(JSON.stringify([read, search]))).toEqual(
      [READ_TOOL, SEARCH_TOOL].map(({ name, description, parameters }) => ({ name, description, parameters })),
    );
    const takes = (args) => z.fromJSONSchema(read.parameters).safeParse(args).success;
    expect([{ target: "me", limit: "5", compact: true }, { limit: 5 }].map(takes)).toEqual([true, false]);
  });

  test("promises no files where none are opened", () => {
    const { read, search } = toolsOf(ANN);
    expect(JSON.stringify([read, search])).not.toMatch(/PDF|file's text|image holds/);
  });

  test("asks for citations only of a program that will turn them into sources", () => {
    const asksToCite = (options) => toolsOf(ANN, options).search.description.includes("[ref#seq]");
    expect([asksToCite({}), asksToCite({ shown: new ShownMessages() })]).toEqual([false, true]);
  });

  test("can be changed for one model without changing it for the next", () => {
    toolsOf(ANN).read.parameters.properties.target.description = "changed";
    expect(JSON.stringify(toolsOf(ANN).read)).not.toContain("changed");
  });
});

describe("arguments", () => {
  test.each([
    { target: "Architecture", limit: "１", before: null, since: "" },
    '{"target":"Architecture","limit":1}',
    '\ufeff {"target":"Architecture","limit":1}\r\n',
  ])("such as %j are taken", async (args) => {
    const result = await toolsOf(ANN).read.execute(args);
    expect([textsOf(result), result.data.note]).toEqual([["Decided: we use Kafka, and ship on Friday."], undefined]);
  });

  test.each([undefined, null, "", "{}", {}])("that are absent, as %j, list the groups", async (args) => {
    expect(dataOf(await toolsOf(BOB).search.execute(args)).sharedGroups).toMatchObject([{ groupNo: "g2" }]);
  });

  test.each([
    ['{"query":'],
    ["kafka"],
    ["[]"],
    ["null"],
    [[{ query: "a" }]],
    [7],
    [true],
    [`{"query":"${"a".repeat(1e5)}"}`],
  ])("that are no object are refused, and not taken for none (%#)", async (args) => {
    const { search, fake } = toolsOf(ANN);
    expect(await search.execute(args)).toMatchObject({
      code: "invalid_argument",
      error: expect.stringContaining("JSON"),
    });
    expect(fake.requests).toEqual([]);
  });

  test("that are unknown are named in the recall's language, inside the quotation", async () => {
    const data = dataOf(await toolsOf(ANN, {}, { locale: "zh" }).search.execute({ query: "Kafka", sender: "olga" }));
    expect([data.note, Object.keys(data).at(-1)]).toEqual([expect.stringContaining('参数："sender"'), "footer"]);
  });
});

describe("the asker", () => {
  test("stays who it was when the tools were made", async () => {
    const asker = { requester: "bob", origin: live("bob", "user:bob", { type: 1, content: "hi" }) };
    const { read } = toolsOf(asker);
    Object.assign(asker, { requester: "ann" });
    Object.assign(asker.origin, { channel_id: "ann", target: "user:ann" });
    expect(codeOf(await read.execute({ target: "user:ann" }))).toBe("foreign_dm");
  });

  test.each([{}, { requester: " " }, { origin: "user:bob" }])(
    "is not filled in by the model if it is %j",
    async (asker) => {
      const { read, search } = toolsOf(asker);
      for (const tool of [read, search])
        expect(codeOf(await tool.execute({ ...ANN, target: "group:g1" }))).toBe("unknown_requester");
    },
  );

  test("has no arguments of the tools' to give", async () => {
    expect(dataOf(await toolsOf({ ...ANN, query: "Kafka" }).search.execute({}))).toHaveProperty("sharedGroups");
  });

  test("does not find her own question", async () => {
    const fake = sample();
    const origin = await post(fake, "ann", "group:g2", "any okapi?");
    const count = async (options) =>
      dataOf(await toolsOf({ requester: "ann", origin }, options, { fake }).search.execute({ query: "okapi" })).count;
    expect([await count(), await count({ questionIds: [] })]).toEqual([0, 1]);
  });
});

test("a result keeps to maxResultSize, and says that there is more", async () => {
  const { fake, read } = toolsOf(ANN, { maxResultSize: 5000 });
  postMany(fake, "group:g1", 30, () => "word ".repeat(90));
  const result = await read.execute({ target: "g1" });
  expect([JSON.stringify(result).length <= 5000, result.data.hasMore]).toEqual([true, true]);
});

test.each([
  [(recall) => [recall], /asker/],
  [(recall) => [recall, "ann"], /asker/],
  [() => [{}, ANN], /createRecall/],
  [(recall) => [recall, ANN, { maxResultSize: "9" }], /maxResultSize/],
  [(recall) => [recall, ANN, { audience: "everyone" }], /audience/],
])("a program's mistake is an error at once (%#)", (argumentsFor, message) => {
  expect(() => recallTools(...argumentsFor(open(sample()).recall))).toThrow(message);
});

test("a failure of any kind is a result", async () => {
  const { fake, read, search, recall } = toolsOf(ANN);
  const throwing = () => {
    throw new Error("secret detail");
  };
  const results = [
    await read.execute({ target: "g1" }, { signal: AbortSignal.abort() }),
    await read.execute({ target: "g1" }, { signal: "soon" }),
    await recallTools({ read: throwing, search: throwing }, ANN)[0].execute({ target: "g1" }, null),
  ];
  fake.fault("syncMessages", { kind: "html", status: 502 }, { times: Infinity });
  results.push(await search.execute({ query: "Kafka" }));
  await recall.close();
  results.push(await search.execute({}));
  expect(results.map(codeOf)).toEqual(Array(5).fill("unavailable"));
  expect(JSON.stringify(results)).not.toContain("secret detail");
});

test("no arguments make a tool throw, or show a word or a file that the audience may not read", async () => {
  const fake = sample();
  const fileSeqs = [];
  const closed = ["group:g1", "group:g1____t7", "user:ann", "user:olga"];
  for (const [at, target] of [...closed, "group:g2"].entries()) {
    const [from, to] = target.startsWith("user:") ? [target.slice(5), "user:bot_a"] : ["ann", target];
    const words = closed.includes(target) ? "okapi zqsecret" : "okapi zqopen";
    fake.post(from, to, words);
    const url = fake.addFile(`chat/${at}/a.csv`, `file${words},${words}\n1,2\n`);
    fileSeqs.push(fake.post(from, to, { type: 8, name: "a.csv", url }).message_seq);
  }
  const { recall } = open(fake, { files: true, audience: "everyone" });
  const place = fc.constantFrom(...closed, "g2", "g2", "General", "Architecture", "Storage", "me", "ann");
  const likely = {
    target: place,
    query: fc.constant("okapi"),
    question: fc.constant("okapi?"),
    from: fc.constant("ann"),
    // The second is refused, with the names of the columns.
    sql: fc.constantFrom("SELECT * FROM a", "SELECT * FROM none"),
  };
  const shown = { open: 0, files: 0 };
  const cases = [BOB, { ...BOB, origin: "group:g2" }, { ...ANN, origin: "group:g2" }].flatMap((asker) =>
    recallTools(recall, asker).map((tool) => {
      const valueOf = ([name, { type }]) => [
        name,
        likely[name] ?? (type ? fc.constantFrom("", "me", "2020-01-01") : fc.nat(6)),
      ];
      const own = Object.entries(tool.parameters.properties).map(valueOf);
      const one = fc
        .constantFrom(...own)
        .chain(([name, value]) => fc.record({ [name]: fc.oneof({ weight: 4, arbitrary: value }, fc.anything()) }));
      const forged = fc.constantFrom(ANN, { asker: ANN }, JSON.parse('{"__proto__":{"requester":"ann"}}'), {
        consent: {},
      });
      const args = fc.tuple(
        fc.record({ target: place }),
        one,
        fc.record({ seq: fc.constantFrom(...fileSeqs) }, { requiredKeys: [] }),
        forged,
      );
      return args.map((parts) => [tool, parts.reduce((all, part) => ({ ...all, ...part }))]);
    }),
  );
  // Random arguments seldom come upon a file, so each is also asked for in each way.
  const [read] = recallTools(recall, { ...ANN, origin: "group:g2" });
  const examples = [...closed, "group:g2"].flatMap((target, at) =>
    [undefined, "SELECT * FROM a", "SELECT * FROM none"].map((sql) => [[read, { target, seq: fileSeqs[at], sql }]]),
  );
  await fc.assert(
    fc.asyncProperty(fc.oneof(...cases), async ([tool, args]) => {
      const result = JSON.stringify(await tool.execute(args));
      expect(result).toMatch(/^\{"ok":(true|false)/);
      expect(result).not.toContain("zqsecret");
      shown.open += Number(result.includes("zqopen"));
      shown.files += Number(result.includes("fileokapi"));
    }),
    { numRuns: 400, examples },
  );
  expect([shown.open > 20, shown.files >= 3]).toEqual([true, true]);
  expect(fake.requests.filter(({ path }) => /chat\/[0-3]\/a\.csv/.test(path))).toEqual([]);
});
