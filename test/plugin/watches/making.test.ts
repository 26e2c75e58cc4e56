import { describe, expect, test } from "vitest";
import { schedules } from "../../../src/plugin/commands/schedules.ts";
import { nextQuestion, quoting, sentTo, startWithModel, turn } from "../consent/turns.ts";
import { cfg, fake, freshForEachTest, said, start } from "../running.ts";
import { audit, call, create, EN, store } from "../schedules/support.ts";
import { watch } from "./support.ts";

freshForEachTest();

const list = async (who, where) => (await call(who, where, { action: "list" })).data.schedules;

describe("a watch", () => {
  test("is confirmed in the plugin's words, with whom and where it took her to mean", async () => {
    await startWithModel();
    const { data } = await turn("ann", "dm", async ({ schedule, answer }) => {
      const made = await schedule({
        action: "create",
        watch: "\ufeffＪｅｎｋｉｎｓ\r\nred",
        target: "storage",
        from: "OLGA",
        at: "",
        cron: null,
      });
      await answer("Will do.");
      return made;
    });
    expect(data).toEqual({
      id: expect.any(String),
      watch: "Jenkins red",
      in: [{ target: "group:g1____t7", name: "Architecture / Storage" }],
      from: { uid: "olga", name: "Olga" },
      target: "user:ann",
    });
    expect(sentTo("user:ann")).toEqual([
      expect.stringContaining(
        `Will do.\n\nWatch ${data.id} is set: I will tell you here when Olga writes all of \`Jenkins red\` in Architecture / Storage.`,
      ),
    ]);
    expect([store().all()[0].unconfirmed, audit()]).toEqual([undefined, ["schedule:create ann allowed"]]);
  });

  test("shares list, cancel and the limit with schedules", async () => {
    await start({ ...EN, schedules: { maxPerPerson: 2 } });
    const [reminder, { data }] = [await create("ann", "user:ann"), await watch("ann")];
    expect([(await watch("ann")).error, await list("ann", "user:ann")]).toEqual([
      expect.stringContaining("may have 2"),
      [reminder.data, data],
    ]);
    expect((await call("bob", "user:bob", { action: "cancel", id: data.id })).ok).toBe(false);
    await call("ann", "user:ann", { action: "cancel", id: data.id });
    expect([said().at(-1).text, await list("ann", "user:ann")]).toEqual([
      expect.stringContaining(`Watch ${data.id} is cancelled`),
      [reminder.data],
    ]);
  });

  test("is listed with the places that it can no longer see", async () => {
    await start(EN);
    await watch("ann", { target: ["Architecture", "General"] });
    fake.setMd("g2", "crossChannelQueryable: false", { silent: true });
    expect(await list("ann", "user:ann")).toMatchObject([{ noLongerReadable: ["group:g2"] }]);
  });

  test("is shown to the operator, who can cancel it", async () => {
    await start(EN);
    const { id } = (await watch("ann", { target: "Architecture", from: "Olga" })).data;
    let out = "";
    const terminal = { out: (text) => (out += text), err: () => {}, interactive: false };
    await schedules(cfg, {}, terminal);
    expect(out).toMatch(new RegExp(`^${id} .*Ann.*, watch\n  Jenkins\n  It watches .*Architecture.*, from .*Olga`));
    await schedules(cfg, { cancel: id }, terminal);
    expect([store().all(), said().at(-1).text]).toEqual([
      [],
      expect.stringContaining(`Your watch ${id} was cancelled`),
    ]);
  });

  test.each([
    [{ watch: "Jenkins OR CI" }, "a watch for each"],
    [{ watch: "jenkins or ci" }, "a watch for each"],
    [{ watch: "部署或者发布" }, "a watch for each"],
    [{ watch: "Jenkins或GitLab" }, "a watch for each"],
    [{ watch: "Jenkins -test" }, "minus sign"],
    [{ watch: "from:olga Jenkins" }, "from:"],
    [{ watch: "deploy*" }, "wildcard"],
    [{ watch: "＊", from: "Olga" }, "wildcard"],
    [{ watch: '""' }, "words to wait for"],
    [{ watch: { query: "a" } }, "words to wait for"],
    [{ watch: "x".repeat(5000) }, "200 characters"],
    [{ cron: "0 9 * * *" }, "takes no at, cron"],
    [{ target: "me" }, "no private chat"],
    [{ target: "Nowhere" }, "dmwork_search"],
    [{ from: "me" }, "own messages"],
    [{ from: "Pip" }, "own messages"],
    [{ from: "Olgaa" }, "Olga"],
  ])("with %j could never match, and is refused", async (args, error) => {
    await start(EN);
    expect([await watch("ann", args), store().all()]).toEqual([
      expect.objectContaining({ ok: false, error: expect.stringContaining(error) }),
      [],
    ]);
  });

  test("on a group that she may not read is refused, even for the owner", async () => {
    fake.addGroup("g3", { members: ["bob", "bot_a"] });
    fake.setMd("g2", "crossChannelQueryable: false");
    await start(EN);
    const made = [
      watch("bob", { target: "group:g1" }),
      watch("olga", { target: "group:g3" }),
      watch("ann", { target: "General" }),
    ];
    expect((await Promise.all(made)).map(({ code }) => code)).toEqual(["not_member", "not_member", "opted_out"]);
  });

  test.each([{ schedules: { enabled: false } }, { recall: { enabled: false } }])(
    "is refused with %j",
    async (settings) => {
      await start(settings);
      expect((await watch("ann")).code).toBe("disabled");
    },
  );

  test("on a very common word gets a warning, by what she may read of other people's", async () => {
    for (let count = 0; count < 25; count++) fake.post("olga", "group:g1", `build ${count}`, { silent: true });
    await start(EN);
    const warningOf = async (who, word) => (await watch(who, { watch: word })).data.warning;
    expect(await warningOf("ann", "build")).toContain("25 messages matched");
    expect(said().at(-1).text).toContain("Warning: this is very common");
    for (const word of ["the", "的", "OK"]) expect(await warningOf("ann", word)).toContain("very common.");
    expect([
      await warningOf("bob", "build"),
      await warningOf("olga", "build"),
      await warningOf("ann", "Kafka"),
    ]).toEqual([undefined, undefined, undefined]);
  });
});

describe("a watch that is made in a group", () => {
  test("tells the group nothing of where it looks, and can be listed and cancelled there", async () => {
    for (let count = 0; count < 25; count++) fake.post("olga", "group:g1", `Jenkins ${count}`, { silent: true });
    await startWithModel();
    await watch("ann", { watch: "private" });
    const create = ({ schedule }) =>
      schedule({ action: "create", watch: "Jenkins", target: "Architecture", from: "Olga" });
    const made = await turn("ann", "group:g2", create, "watch the Architecture group");
    await fake.waitForSent({ target: "group:g2", text: "is set" });
    const listed = await list("ann", "group:g2");
    await call("ann", "group:g2", { action: "cancel", id: made.data.id });
    expect([listed, store().all().length]).toEqual([[made.data], 1]);
    expect(sentTo("user:ann").at(-1)).toMatch(/Olga writes `Jenkins` in Architecture[^]*25 messages/);
    expect(JSON.stringify([made, listed, sentTo("group:g2")]).replaceAll(made.data.id, "")).not.toMatch(
      /g1|Architecture|olga|common|25/i,
    );
  });

  test("needs her yes to name another group, so the group cannot find out which are hers or who is in them", async () => {
    await startWithModel();
    const tries = [{ target: "Archi", from: "Olga" }, { target: "Archi", from: "Bob" }, { target: "Layoffs" }];
    const outcome = turn("ann", "group:g2", async ({ schedule }) => {
      const results = [];
      for (const names of tries) results.push(await schedule({ action: "create", watch: "Jenkins", ...names }));
      return results;
    });
    quoting("ann", await nextQuestion(), "no");
    const results = await outcome;
    expect([results, store().all()]).toEqual([tries.map(() => ({ ...results[0], code: "not_confirmed" })), []]);
  });

  test('under audience "everyone" cannot tell the group whether a name is one of hers', async () => {
    await start({ ...EN, recall: { audience: "everyone" } });
    expect(await watch("ann", { target: "Architecture" }, "group:g2")).toEqual(
      await watch("ann", { target: "Layoffs" }, "group:g2"),
    );
  });

  test("is refused if the bot cannot write to her", async () => {
    fake.addMember("g2", "zed");
    await start(EN);
    expect([(await watch("zed", {}, "group:g2")).error, store().all()]).toEqual([
      expect.stringContaining("add me as a friend"),
      [],
    ]);
  });
});
