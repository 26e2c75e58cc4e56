import { copyFileSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { eventually } from "../../../harness/loopback.ts";
import { ScheduleStore } from "../../../src/plugin/schedules/store.ts";
import { buttonsOf } from "../cards/frames.ts";
import { fake, freshForEachTest, WAIT } from "../running.ts";
import { audit, nextQuestion, questions, sentTo, startWithModel, turn, type, whenAsked } from "./turns.ts";

freshForEachTest();

const readArchitecture = ({ read }) => read({ target: "Architecture" });
const codes = (results) => results.map(({ code }) => code);

describe("a read in a group of what not everyone there may read", () => {
  test.each([
    ["yes", undefined],
    ["no", "not_confirmed"],
  ])("of her private chat is asked there, and %s decides it", async (word, code) => {
    await startWithModel();
    const outcome = turn("ann", "group:g2", ({ read }) => read({ target: "me" }));
    const question = await nextQuestion();
    expect([question.target, question.text]).toEqual(["group:g2", expect.stringMatching(/`Ann`[^]*your private chat/)]);
    type("ann", question, word);
    const result = await outcome;
    expect([result.code, JSON.stringify(result).includes("Thursday")]).toEqual([code, word === "yes"]);
  });

  test.each([
    ["a read by name", readArchitecture],
    ["a read of its thread", ({ read }) => read({ target: "Storage" })],
    ["a search", ({ search }) => search({ target: "group:g1", query: "Kafka" })],
    ["its members", ({ manage }) => manage({ action: "group-members", groupId: "g1" })],
  ])("is asked in private for %s, and the group learns nothing of it", async (_name, model) => {
    await startWithModel();
    const outcome = turn("ann", "group:g2", model);
    const question = await nextQuestion();
    expect([question.target, question.text]).toEqual([
      "user:ann",
      expect.stringMatching(/`General`[^]*`Architecture`/),
    ]);
    await fake.waitForSent({ target: "group:g2" }, WAIT);
    type("ann", question, "yes");
    expect([(await outcome).ok, sentTo("group:g2")]).toEqual([true, [expect.stringMatching(/asked in private\.$/)]]);
  });

  test("is asked once for a group and its threads, for that turn and that source alone", async () => {
    await startWithModel();
    const outcome = turn("ann", "group:g2", async ({ read, search }) => [
      ...(await Promise.all([read({ target: "g1" }), read({ target: "group:g1____t7" })])),
      await search({ target: "Architecture", query: "Kafka" }),
      await read({ target: "me" }),
      await read({ target: "g1" }),
    ]);
    type("ann", await nextQuestion(), "yes");
    type("ann", await nextQuestion(), "no");
    expect(codes(await outcome)).toEqual([undefined, undefined, undefined, "not_confirmed", undefined]);

    const next = turn("ann", "group:g2", readArchitecture);
    type("ann", await nextQuestion(), "no");
    expect([(await next).code, audit().at(-1)]).toEqual(["not_confirmed", "read ann g1 not_confirmed"]);
  });

  test("is asked once for a list of targets, before any of them is refused", async () => {
    fake.addGroup("g3", { name: "Hiring", members: ["ann", "bot_a"] });
    await startWithModel();
    const outcome = turn("ann", "group:g2", async ({ search }) => [
      await search({ exclude: "Hiring", since: "1d" }),
      await search({ exclude: "Nothing like it", since: "1d" }),
      await search({ target: ["Architecture", "Nothing like it", "Hiring"], overview: true }),
      await search({ target: ["Architecture", "Hiring"], overview: true }),
    ]);
    const question = await nextQuestion();
    expect([question.target, question.text]).toEqual(["user:ann", expect.stringMatching(/`Architecture`[^]*`Hiring`/)]);
    type("ann", question, "yes");
    const [own, unknown, refused, allowed] = await outcome;
    expect([own, refused.code, allowed.data.total, questions().length]).toEqual([unknown, "not_member", 5, 1]);
  });

  test("is refused after her yes if she has left meanwhile", async () => {
    await startWithModel();
    const outcome = turn("ann", "group:g2", ({ read }) => read({ target: "group:g1" }));
    const question = await nextQuestion();
    fake.removeMember("g1", "ann", { silent: true });
    type("ann", question, "yes");
    expect((await outcome).code).toBe("not_member");
  });

  test("is not asked of someone who may not read it, and lists and errors name nothing private", async () => {
    fake.addGroup("g3", { name: "Archive", members: ["ann", "bot_a"] });
    fake.addGroup("g4", { name: "Closed", members: ["ann", "bot_a"] });
    fake.setMd("g4", "crossChannelQueryable: false");
    await startWithModel();
    const bobs = await turn("bob", "group:g2", async ({ read }) => [
      await read({ target: "group:g1" }),
      await read({ target: "user:ann" }),
    ]);
    const [unknown, ambiguous, optedOut, ...lists] = await turn("ann", "group:g2", async ({ read, search, manage }) => [
      await read({ target: "Atlantis" }),
      await read({ target: "Archi" }),
      await read({ target: "Closed" }),
      await search({}),
      await manage({ action: "list-groups" }),
      await search({ query: "部署方案" }),
    ]);
    expect([codes(bobs), ambiguous, optedOut, questions()]).toEqual([
      ["not_member", "foreign_dm"],
      unknown,
      unknown,
      [],
    ]);
    expect(JSON.stringify(lists)).not.toMatch(/Archi|Closed|Kafka/);
  });

  test("cannot be used to guess her groups' names once she has said no", async () => {
    await startWithModel();
    const outcome = turn("ann", "group:g2", async ({ read }) => [
      await read({ target: "me" }),
      await read({ target: "Arch" }),
      await read({ target: "Arcx" }),
    ]);
    type("ann", await nextQuestion(), "no");
    const [, hers, nobodys] = await outcome;
    expect([hers.code, hers]).toEqual(["not_confirmed", nobodys]);
  });

  test("without a private chat is refused, and she is told what to write, which works", async () => {
    for (const group of ["g1", "g2"]) fake.addMember(group, "zed");
    await startWithModel();
    expect((await turn("zed", "group:g2", readArchitecture)).code).toBe("not_confirmed");
    expect(sentTo("group:g2")).toEqual([expect.stringContaining("full name in quotes")]);
    expect((await turn("zed", "group:g2", readArchitecture, 'what is new in "Architecture"?')).ok).toBe(true);
  });

  test('under "everyone" is refused with no question', async () => {
    await startWithModel({ recall: { audience: "everyone" } });
    const result = await turn("ann", "group:g2", ({ read }) => read({ target: "group:g1" }), "the Architecture group");
    expect([result.code, questions()]).toEqual(["audience", []]);
  });
});

describe("a group's name", () => {
  test("that she typed spares her the question for that group alone", async () => {
    await startWithModel();
    const model = async ({ read }) => [await read({ target: "Storage" }), await read({ target: "me" })];
    const outcome = turn("ann", "group:g2", model, "what did the architecture group decide?");
    const question = await nextQuestion();
    type("ann", question, "no");
    expect([codes(await outcome), question.target]).toEqual([[undefined, "not_confirmed"], "group:g2"]);
  });

  const NAMED = 'read the "Architecture" group';
  const mentionsBot = { mention: { uids: ["bot_a"] } };
  test.each([
    [
      "a quote",
      () => ["cue", { reply: { ...fake.post("bob", "group:g2", NAMED), payload: { type: 1, content: NAMED } } }],
    ],
    ["a pasted quotation", () => [`cue\n> ${NAMED}`]],
    ["a forward", () => ["", { type: 11, msgs: [{ payload: { type: 1, content: `cue ${NAMED}` } }], ...mentionsBot }]],
    ["a file", () => ["", { type: 8, url: fake.addFile("chat/a.txt", NAMED), name: `cue ${NAMED}`, ...mentionsBot }]],
    ["someone else's message", () => [fake.post("bob", "group:g2", NAMED) && "cue"]],
  ])("in %s is not her typing", async (_name, prepare) => {
    await startWithModel();
    const outcome = whenAsked("cue", readArchitecture);
    const [content, fields] = prepare();
    fake.post("ann", "group:g2", { type: 1, content, ...mentionsBot, ...fields });
    type("ann", await nextQuestion(), "no");
    expect((await outcome).code).toBe("not_confirmed");
  });

  test("on a button that she pressed is not her typing", async () => {
    fake.setFeatures({ cards: true });
    await startWithModel();
    const buttons = [{ label: "Architecture group", action: { type: "callback", value: "pressed" } }];
    await turn("ann", "group:g2", ({ send }) =>
      send({ to: "group:g2", presentation: { blocks: [{ type: "buttons", buttons }] } }),
    );
    const outcome = whenAsked("pressed", readArchitecture);
    fake.press("ann", fake.sent[0], buttonsOf(fake.sent[0].payload)[0].id);
    type("ann", await nextQuestion(), "no");
    expect((await outcome).code).toBe("not_confirmed");
  });
});

describe("a schedule in a group", () => {
  const store = () => new ScheduleStore("default");
  const DIGEST = { action: "create", cron: "0 9 * * *", prompt: 'digest of the "Architecture" group' };
  const readAll = async ({ read }) =>
    codes([await read({ target: "group:g2" }), await read({ target: "Architecture" }), await read({ target: "me" })]);
  async function runNow(model = readAll) {
    const outcome = whenAsked("digest of", model);
    await store().change((jobs) => jobs.map((job) => ({ ...job, cron: "0 0 1 1 *", due: Date.now() - 1000 })));
    const result = await outcome;
    await eventually("the next run", () => store().all()[0].due > Date.now());
    return result;
  }

  test("reads the groups that its maker confirmed, and never her private chat", async () => {
    await startWithModel();
    const made = turn(
      "ann",
      "group:g2",
      ({ schedule }) => schedule({ ...DIGEST, sources: ["Architecture", "General"] }),
      DIGEST.prompt,
    );
    const question = await nextQuestion();
    expect([question.target, question.text, store().all()]).toEqual([
      "user:ann",
      expect.stringMatching(/each time[^]*`Architecture`[^]*digest of/),
      [],
    ]);
    type("ann", question, "yes");
    expect((await made).data.sources).toEqual(["group:g1"]);
    expect(await runNow()).toEqual([undefined, undefined, "audience"]);
    expect(await runNow(async ({ prompt }) => prompt)).toContain("group:g1");
    expect(questions()).toHaveLength(1);
    fake.removeMember("g1", "ann", { silent: true });
    expect((await runNow())[1]).toBe("audience");
  });

  test.each([
    [["me"], "invalid_argument"],
    [["user:bob"], "invalid_argument"],
    ["Atlantis", "not_member"],
    [[{}], "invalid_argument"],
    [Array(21).fill("g1"), "invalid_argument"],
  ])("with the sources %j is refused as %s", async (sources, code) => {
    await startWithModel();
    const result = await turn("ann", "group:g2", ({ schedule }) => schedule({ ...DIGEST, sources }));
    expect([result.code, store().all(), fake.sent]).toEqual([code, [], []]);
  });

  test("is not made after a no, though she agreed to a read of that group in the same turn", async () => {
    await startWithModel();
    const outcome = turn("ann", "group:g2", async (tools) => [
      await readArchitecture(tools),
      await tools.schedule({ ...DIGEST, sources: "g1" }),
    ]);
    type("ann", await nextQuestion(), "yes");
    type("ann", await nextQuestion(), "no");
    expect([codes(await outcome), store().all()]).toEqual([[undefined, "not_confirmed"], []]);
  });

  test("from before sources is refused, tells its maker once, and reads after she has allowed it", async () => {
    await startWithModel();
    const job = { id: "old1", apiUrl: fake.apiUrl, botId: "bot_a", maker: "ann", target: "group:g2", timeZone: "UTC" };
    await store().change(() => [{ ...job, prompt: DIGEST.prompt, due: Date.now() + 3_600_000 }]);
    for (const _ of [1, 2]) expect(await runNow()).toEqual([undefined, "audience", "audience"]);
    expect([sentTo("user:ann"), sentTo("group:g2")]).toEqual([
      [expect.stringMatching(/`Architecture`.*let schedule old1 read/)],
      [],
    ]);

    const allow = ({ schedule }) => schedule({ action: "allow", id: "old1", sources: ["Architecture"] });
    expect((await turn("olga", "group:g2", allow)).code).toBe("invalid_argument");
    const allowed = turn("ann", "group:g2", allow);
    type("ann", await nextQuestion(), "yes");
    await allowed;
    expect(await runNow()).toEqual([undefined, undefined, "audience"]);
  });

  test.each([
    ["everyone", [undefined, "not_member", "audience"]],
    ["requester", [undefined, undefined, undefined]],
  ])("follows the audience %j, whatever its stored sources", async (audience, expected) => {
    await startWithModel({ recall: { audience } });
    mkdirSync(dirname(store().path), { recursive: true });
    copyFileSync("test/samples/schedules-v1-sources.json", store().path);
    expect(store().all()[0].sources).toEqual(["group:g1"]);
    await store().change((jobs) => jobs.map((job) => ({ ...job, apiUrl: fake.apiUrl })));
    expect(await runNow()).toEqual(expected);
  });
});
