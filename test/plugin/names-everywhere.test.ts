import fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { findNamed } from "../../src/plugin/commands/find-named.ts";
import { NameBook } from "../../src/plugin/commands/name-book.ts";
import { calledBy, nameTests } from "../../src/util/names.ts";
import { act, cfg, fake, freshForEachTest, readAs, sendAs, start } from "./running.ts";

freshForEachTest();

// One set of names, tried in each place that takes one. Each gives the target that it took the name for, or nothing.

const PLACES = {
  async read(text) {
    return JSON.parse((await readAs("ann", "user:ann", text)).content[0].text).data?.target;
  },
  async send(to, threadId) {
    fake.clearRecords();
    await sendAs("ann", "user:ann", { to, threadId, message: "hello" });
    return fake.sent.at(-1)?.target;
  },
  command: (text) => findNamed([new NameBook(cfg, "default")], { flag: "--target", text }).catch(() => undefined),
};

describe("in the plugin", () => {
  beforeEach(() => {
    for (const [groupNo, name] of Object.entries({ n1: "架构", n2: "Dev Ops", n3: "DevOps", n4: "发布群", n5: "发布" }))
      fake.addGroup(groupNo, { name, members: ["ann", "bot_a"] });
    return start({ confirmActions: false });
  });

  describe.each(Object.keys(PLACES))("a %s", (place) => {
    test("takes a whole name however it is written, and prefers the one that is written so", async () => {
      const names = {
        "group:g1": [
          "architecture",
          "《Architecture》",
          "“Ａｒｃｈｉｔｅｃｔｕｒｅ”",
          "【Architecture】",
          "the Architecture group",
          "#architecture",
        ],
        "group:n1": ["架构群", "《架构》群", "「架构群」"],
        "group:n2": ["dev ops"],
        "group:n3": ["DEVOPS"],
        "group:n4": ["发布群", "《发布群》"],
        "group:n5": ["发布"],
      };
      for (const [target, texts] of Object.entries(names))
        for (const text of texts) expect(await PLACES[place](text), text).toBe(target);
    });

    test("does not guess", async () => {
      for (const text of ["《DevOps》", "《》", "the group", "Architectures"])
        expect(await PLACES[place](text), text).toBeUndefined();
    });

    test("takes a part of a name only if it is a read", async () => {
      expect(await PLACES[place]("Archi")).toBe(place === "read" ? "group:g1" : undefined);
    });
  });

  test("a thread and a person are found in marks too, and a person is no group", async () => {
    const threads = [
      await PLACES.read("《Storage》"),
      await PLACES.send("group:g1", "《Storage》"),
      await PLACES.command("the “Storage” thread"),
    ];
    expect(threads).toEqual(Array(3).fill("group:g1____t7"));
    const sentTo = async (to) => (await act("send", { to, message: "hello" })).ok && fake.sent.at(-1).target;
    expect([await sentTo("“Ann”"), await PLACES.command("“Ann”")]).toEqual(["user:ann", "user:ann"]);
    expect([await sentTo("Ann group"), await PLACES.command("Ann group")]).toEqual([false, undefined]);
  });

  test("a send finds no name outside the sender's groups, and no group that is named like an id", async () => {
    fake.addGroup("n6", { name: "Board", members: ["olga", "bot_a"] });
    fake.addGroup("n7", { name: "a".repeat(32), members: ["ann", "bot_a"] });
    const errorFor = async (to) => (await sendAs("ann", "user:ann", { to, message: "hello" })).error.replace(to, "");
    expect(await errorFor("《Board》")).toBe(await errorFor("《Nothing》"));
    expect([await PLACES.send(`《${"a".repeat(32)}》`), fake.sent]).toEqual([undefined, []]);
  });
});

test("any name is found as it is written, and marks alone are a part of none", () => {
  const name = fc.string({
    unit: fc.constantFrom("a", "Ｂ", " ", "《", "》", "#", "群", "the ", " group", "/"),
    minLength: 1,
  });
  fc.assert(
    fc.property(name, fc.array(name), (own, others) => {
      fc.pre(own.trim() !== "");
      const candidates = [...others, own].map((it) => ({ name: it }));
      expect(calledBy(own, candidates)).toContain(candidates.at(-1));
      expect(nameTests("《 》").partial.some((fits) => fits({ name: own }))).toBe(false);
    }),
  );
});
