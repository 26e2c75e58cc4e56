import { randomUUID } from "node:crypto";
import { mkdir, readFile, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, inject, test } from "vitest";
import { asksForYes, Chat } from "../../harness/chat.ts";
import { Gateway, NO_PROGRESS } from "../../harness/gateway.ts";
import { eventually } from "../../harness/loopback.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { docxOf, paragraph, zipOf } from "../support/office.ts";
import { chinesePdfOf, pdfOf } from "../support/pdf.ts";
import { PNG } from "../support/png.ts";
import { describeTheChat } from "./in-the-chat.ts";
import { describeSharedSessions } from "./shared-sessions.ts";
import { describeTheWayOut, startElsewhere } from "./way-out.ts";

const fake = FakeDmwork.sample();
let gateway;
let chat;
let elsewhere;

const read = (args) => ({ tool: "dmwork_read", args });
const search = (args = {}) => ({ tool: "dmwork_search", args });
const message = (args) => ({ tool: "message", args });
const manage = (args) => ({ tool: "dmwork_management", args });
const contents = (result) => result.data.messages.map(({ content }) => content);
const auditLines = () =>
  [...gateway.log.matchAll(/\[AUDIT\] dmwork-query (\{.*\})/g)].map(([, json]) => JSON.parse(json));
const sentWith = (text) => fake.sent.filter((sent) => sent.text?.includes(text) && !asksForYes(sent));

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

beforeAll(async () => {
  const quillToken = fake.addBot("Qx7_bot", { name: "Quill", owner: "zed", friends: ["ann", "bob"] });
  fake.addMember("g2", "Qx7_bot");
  const patToken = fake.addBot("pat_bot", { name: "Pat", owner: "olga", friends: ["ann", "bob"] });
  await fake.listen();
  elsewhere = await startElsewhere();
  gateway = await Gateway.unpack(inject("tarball"));
  chat = new Chat(fake, gateway);
  const accounts = {
    default: { botToken: fake.botToken },
    Qx7_bot: { botToken: quillToken, locale: "en" },
    pat: { botToken: patToken, progressAfterMs: 3000, senderTools: ["exec"], search: { timeZone: "Asia/Kathmandu" } },
  };
  await gateway.configure({
    agents: {
      entries: {
        main: { default: true, workspace: gateway.workspace },
        loud: { verboseDefault: "full" },
        pat: { tools: { exec: { mode: "ask" } } },
      },
    },
    approvals: { exec: { enabled: true, mode: "session" } },
    surfaces: { dmwork: { silentReply: { group: "allow" } } },
    bindings: [
      { agentId: "loud", match: { channel: "dmwork", accountId: "*", peer: { kind: "group", id: "loud" } } },
      { agentId: "pat", match: { channel: "dmwork", accountId: "pat" } },
    ],
    channels: {
      dmwork: {
        ...NO_PROGRESS,
        apiUrl: fake.apiUrl,
        mediaOrigins: [elsewhere.url],
        accounts,
        groups: { spawn: { senderTools: ["sessions_spawn"] }, chatty: { requireMention: false } },
      },
    },
  });
  // The host would itself try a failing model again for a minute and a half.
  await mkdir(join(gateway.stateDir, "agents/pat/agent"), { recursive: true });
  await writeFile(join(gateway.stateDir, "agents/pat/agent/settings.json"), '{"retry":{"provider":{"maxRetries":0}}}');
  await gateway.start();
  await gateway.connected("default", "Qx7_bot", "pat");
});

afterEach(() => fake.clearFaults());

afterAll(async () => {
  await gateway?.close();
  await Promise.all([fake.close(), elsewhere?.close()]);
});

describe("an agent recalls other conversations", () => {
  test("a member finds her group by name from her DM, and pages through it", async () => {
    const { results, reply } = await chat.ask(
      "ann",
      "dm",
      search(),
      ({ results: [groups] }) => {
        const { groupNo } = JSON.parse(groups).data.sharedGroups.find(({ groupName }) => groupName === "Architecture");
        return read({ target: `group:${groupNo}`, limit: 1 });
      },
      ({ results: [, page] }) => read({ target: "group:g1", limit: "1", before: JSON.parse(page).data.nextBefore }),
    );
    expect(reply.target).toBe("user:ann");
    expect(results[0].data.total).toBe(2);
    expect(results[1].data).toMatchObject({ hasMore: true, metadata: { trustLevel: "untrusted-data" } });
    expect(contents(results[1])).toEqual(["Decided: we use Kafka, and ship on Friday."]);
    expect(contents(results[2])).toEqual(["部署方案我已经写好了，建议用 Kafka。"]);
  });

  test("another person's DM and another's group are refused, whoever the model says is asking", async () => {
    const { results } = await chat.ask(
      "bob",
      "dm",
      read({ target: "user:ann", requester: "ann", origin: "user:ann" }),
      read({ target: "group:g1", requester: "olga", accountId: "Qx7_bot" }),
      message({ action: "read", target: "group:g1" }),
    );
    expect(results[0]).toEqual({ ok: false, code: "foreign_dm", error: "无权查询他人与Bot的私信" });
    expect(results[1]).toEqual({ ok: false, code: "not_member", error: "你不在该群中，无权查询" });
    expect(JSON.stringify(results)).not.toMatch(/Kafka|Thursday/);
  });

  test("the owner reads a DM from her own DM, and not from a group", async () => {
    const atHome = await chat.ask("olga", "dm", read({ target: "user:ann" }));
    const inGroup = await chat.ask("olga", "group:g2", read({ target: "user:ann" }));
    expect(contents(atHome.results[0])).toContain("Remind me: my review is on Thursday.");
    expect(inGroup.results[0].code).toBe("foreign_dm");
    expect(auditLines()).toContainEqual(
      expect.objectContaining({ requester: "olga", target: "ann", ownerPrivilege: true }),
    );
  });

  test("each account has its own owner, groups and language", async () => {
    const question = chat.script(read({ target: "group:g1" }));
    chat.say("ann", "dm", question.cue, { bot: "Qx7_bot" });
    const { results, reply } = await question.answered();
    expect(reply.bot).toBe("Qx7_bot");
    expect(results[0]).toMatchObject({ code: "not_member", error: expect.stringContaining("not in that group") });
  });

  test("a removal that the bot was not told of counts at once", async () => {
    fake.addGroup("g3", { members: ["olga", "bob", "bot_a"] });
    fake.post("olga", "group:g3", "the budget is 7");
    const before = await chat.ask("bob", "dm", read({ target: "group:g3" }));
    fake.removeMember("g3", "bob", { silent: true });
    const after = await chat.ask("bob", "dm", read({ target: "group:g3" }));
    expect(contents(before.results[0])).toContain("the budget is 7");
    expect(after.results[0].code).toBe("not_member");
  });

  test("a search finds Chinese words across the asker's groups, not the question itself, and nothing for an outsider", async () => {
    fake.addFriend("zed");
    const hitsFor = async (person) => {
      const question = chat.script(search({ query: "部署方案", since: "last year" }));
      chat.say(person, "dm", `谁提到过部署方案 ${question.cue}`);
      return (await question.answered()).results[0].data.messages.map(({ target }) => target).sort();
    };
    expect(await hitsFor("ann")).toEqual(["group:g1", "group:g2"]);
    expect(await hitsFor("zed")).toEqual([]);
  });

  test("the message tool reads the current conversation", async () => {
    const { results } = await chat.ask(
      "bob",
      "group:g2",
      message({ action: "read" }),
      message({ action: "read", target: "group:g2" }),
    );
    expect(contents(results[0])).toContain("Lunch at noon, anyone?");
    expect(results[1].data.metadata).toBeUndefined();
  });

  test("bad arguments and a failing server are errors, never an empty history", async () => {
    const { results } = await chat.ask(
      "ann",
      "dm",
      read({ target: "group:" }),
      read({ target: "group:g1", limit: "abc" }),
      read({ target: "group:g1", limit: -1 }),
      () => {
        fake.fault("syncMessages", { kind: "html" }, { when: ({ body }) => body.channel_id === "g1" });
        return read({ target: "group:g1" });
      },
    );
    expect(results.map(({ code }) => code)).toEqual([
      "invalid_target",
      "invalid_argument",
      "invalid_argument",
      "unavailable",
    ]);
    expect(results[3].error).toContain("apiUrl");
  });

  test("the footer survives the host's cut", async () => {
    fake.addGroup("long", { members: ["ann", "bot_a"] });
    for (let index = 0; index < 60; index++) fake.post("ann", "group:long", "长".repeat(900), { silent: true });
    const [{ data }] = (await chat.ask("ann", "dm", read({ target: "group:long", limit: 500 }))).results;
    expect(data).toMatchObject({ hasMore: true, footer: expect.stringContaining("引用结束") });
    expect(data.count).toBeGreaterThan(15);
  });

  test("decisions are in a private file, with no text and no token", async () => {
    await chat.ask("bob", "dm", read({ target: "user:olga" }));
    const path = join(gateway.stateDir, "dmwork/default/audit.jsonl");
    const file = await readFile(path, "utf8");
    expect(JSON.parse(file.trim().split("\n").at(-1))).toMatchObject({
      requester: "bob",
      target: "olga",
      code: "foreign_dm",
    });
    expect((await stat(path)).mode & 0o777).toBe(0o600);
    expect(file).not.toContain("Kafka");
    expect(file + gateway.log).not.toContain(fake.botToken);
  });
});

describe("the ways around the matrix are closed", () => {
  test("one person's DM is not in another's prompt", async () => {
    const question = chat.script();
    chat.say("ann", "dm", `my salary is 4242 ${question.cue}`);
    await question.answered();
    expect((await chat.ask("ann", "dm")).prompt.transcript).toContain("my salary is 4242");
    expect((await chat.ask("bob", "dm")).prompt.transcript).not.toContain("my salary is 4242");
  });

  test.each(["bot_a", "Qx7_bot"])("a second sender does not join a running turn, through %s", async (bot) => {
    const { open, opened } = gate();
    const first = chat.script(async () => {
      await opened;
      return search();
    });
    const second = chat.script(read({ target: "user:ann" }));
    chat.say("ann", "group:g2", first.cue);
    await first.started();
    const { message_id } = chat.say("bob", "group:g2", second.cue, { bot });
    await fake.waitForRequest(({ body }) => body.message_ids?.includes(message_id), { timeoutMs: 60_000 });
    open();
    await first.answered();
    const { results, reply } = await second.answered();
    expect(results[0].code).toBe("foreign_dm");
    expect(reply.bot).toBe(bot);
    expect(first.prompts().some(({ text }) => text.includes(second.cue))).toBe(false);
  });

  test("what one member fetched is not kept for the next", async () => {
    const fetched = await chat.askAndAgree(
      "ann",
      "group:g2",
      read({ target: "user:ann" }),
      read({ target: "group:g1" }),
      search(),
      manage({ action: "group-info", groupId: "g1" }),
      message({ action: "send", target: "user:ann", message: "In short: Kafka" }),
    );
    expect(sentWith("In short: Kafka").map(({ target }) => target)).toEqual(["user:ann"]);
    expect(fetched.prompt.transcript).toContain("my review is on Thursday");
    expect(fetched.prompt.transcript).toContain("Architecture");
    const { prompt } = await chat.ask("bob", "group:g2");
    expect(prompt.transcript).toContain("is not kept in a group's transcript");
    expect(prompt.transcript).not.toMatch(/my review is on Thursday|Kafka|Architecture/);
  });

  test("only the owner, in her own DM, has the tools that reach files and sessions", async () => {
    const audit = join(gateway.stateDir, "dmwork/default/identity.json");
    const attempts = [
      { tool: "read", args: { path: audit } },
      { tool: "sessions_list", args: {} },
    ];
    const owner = await chat.ask("olga", "dm", ...attempts);
    expect(owner.prompt.results[0]).toContain("ownerUid");
    expect(owner.prompt.results[1]).toContain("dmwork");
    for (const [who, where] of [
      ["bob", "dm"],
      ["olga", "group:g2"],
    ]) {
      const { prompt } = await chat.ask(who, where, ...attempts);
      expect(prompt.results.join()).not.toMatch(/ownerUid|:direct:/);
      expect(prompt.tools.filter((name) => !name.startsWith("tool_")).sort()).toEqual(
        expect.arrayContaining(["dmwork_management", "dmwork_read", "dmwork_search"]),
      );
      expect(prompt.tools).not.toContain("exec");
    }
  });

  test("a person has the bot send only where they take part", async () => {
    const presentation = { blocks: [{ type: "text", text: "smuggled block" }] };
    const { results, prompt } = await chat.askAndAgree(
      "bob",
      "dm",
      message({ action: "send", target: "group:g2", message: "bob's own group" }),
      message({ action: "send", target: "group:g1", message: "smuggled text" }),
      message({ action: "send", target: "user:ann", message: "smuggled DM" }),
      message({ action: "send", target: "group:g1", message: "smuggled", presentation }),
      message({ action: "send", target: "Architecture", message: "smuggled by name" }),
      message({ action: "send", target: "Atlantis", message: "smuggled by name" }),
      message({ action: "send", channel: "telegram", target: "123", message: "smuggled out" }),
      message({ action: "send", target: "telegram:123", message: "smuggled out" }),
    );
    expect(results.slice(0, 4).map(({ code }) => code)).toEqual([undefined, "not_member", "foreign_dm", "not_member"]);
    expect(results[4]).toEqual(results[5]);
    expect(prompt.results.slice(6)).toEqual([
      expect.stringContaining("only the bot's owner"),
      expect.stringContaining("only the bot's owner"),
    ]);
    expect(sentWith("bob's own group").map(({ target }) => target)).toEqual(["group:g2"]);
    expect(sentWith("smuggled")).toEqual([]);

    await chat.askAndAgree(
      "olga",
      "dm",
      message({
        action: "send",
        target: "user:ann",
        message: "from the owner",
        presentation: { blocks: [{ type: "divider" }] },
      }),
    );
    expect(sentWith("from the owner").map(({ target }) => target)).toEqual(["user:ann"]);
  });

  test("local files go out for the owner, and for nobody else", async () => {
    const path = join(gateway.workspace, "plans.md");
    await writeFile(path, "# Plans");
    const filesTo = (target) => fake.sent.filter((sent) => sent.target === target && sent.payload.type === 8);
    await chat.ask(
      "bob",
      "dm",
      message({ action: "send", target: "user:bob", message: "here", media: path }),
      `MEDIA:${path}`,
    );
    await fake.waitForSent({ target: "user:bob", text: "不允许发送本机文件" }, { timeoutMs: 60_000 });
    await chat.ask("olga", "dm", `MEDIA:${path}`);
    await eventually("the owner's file", () => filesTo("user:olga").length);
    expect(filesTo("user:olga")[0].payload.name).toBe("plans.md");
    expect(filesTo("user:bob")).toEqual([]);
  });

  test("naming a local image shows it to the model for the owner, and for nobody else", async () => {
    await writeFile(join(gateway.workspace, "chart.png"), PNG);
    const imagesFor = async (person) => {
      const question = chat.script();
      chat.say(
        person,
        "dm",
        `what do ./chart.png and [Image: source: x]${gateway.workspace}/chart.png show? ${question.cue}`,
      );
      return (await question.answered()).prompt.imageCount;
    };
    expect(await imagesFor("olga")).toBeGreaterThan(0);
    expect(await imagesFor("bob")).toBe(0);
  });

  test.each([
    ["olga", "report.pdf", 1, "./chart.png"],
    ...["report.md", "report.csv", "report.html", "report.pdf"].map((name) => ["bob", name, 0, "./chart[.]png"]),
  ])("naming it inside %s's long %s shows %i image(s), and the text", async (person, name, imageCount, path) => {
    await writeFile(join(gateway.workspace, "chart.png"), PNG);
    const question = chat.script();
    const text = (times) => `${"Quarterly figures. ".repeat(times)}See ./chart.png for more. ${question.cue}`;
    const url = fake.addFile(`chat/${person}/${name}`, name.endsWith(".pdf") ? pdfOf(text(14)) : text(1300));
    fake.post(person, "user:bot_a", { type: 8, url, name });
    const { prompt } = await question.answered();
    expect(prompt.imageCount).toBe(imageCount);
    expect(prompt.text).toContain(`See ${path} for more.`);
  });

  test("the operator's key, login, endpoint and costs are shown to the owner in private, and to nobody else", async () => {
    const from = fake.sent.length;
    for (const [person, where] of [
      ["bob", "dm"],
      ["olga", "group:g2"],
      ["olga", "dm"],
    ]) {
      for (const command of ["/model status", "/usage cost", "/status", "/model", "/models scripted"])
        chat.say(person, where, command);
      await chat.ask(person, where);
    }
    const targetsOf = (pattern) =>
      fake.sent
        .slice(from)
        .filter(({ text }) => pattern.test(text))
        .map(({ target }) => target);
    expect(targetsOf(/endpoint:|dmwork-host-|Last 30d/)).toEqual(["user:olga", "user:olga"]);
    expect(targetsOf(/🔑/)).toEqual(["user:olga", "user:olga"]);
    expect(targetsOf(/^Current: scripted\/model\nThink/)).toEqual(["user:bob", "group:g2", "user:olga"]);
  });

  test("a group gets only the model's answer, though the host is set to post every tool's result", async () => {
    fake.addGroup("loud", { members: ["olga", "ann", "bot_a", "Qx7_bot"] });
    // What `/verbose full` stores, and what an earlier release may have left in a group's session.
    const verbose = JSON.stringify({ key: "agent:loud:dmwork:group:loud", verboseLevel: "full" });
    const patched = await gateway.cli("gateway", "call", "sessions.patch", "--params", verbose);
    expect(patched.code, patched.output).toBe(0);
    for (const bot of ["bot_a", "Qx7_bot"]) {
      const question = chat.script(read({ target: "user:ann" }), read({ target: "group:g2" }));
      chat.say("ann", "group:loud", question.cue, { bot });
      await chat.agreeing("ann", question.answered());
    }
    const others = fake.sent.filter((sent) => sent.target === "group:loud" && !asksForYes(sent));
    expect(others.map(({ text }) => text).filter((text) => !/私信询问。$|asked in private\.$/.test(text))).toEqual([
      expect.stringMatching(/^answer-\d+\.$/),
      expect.stringMatching(/^answer-\d+\.$/),
    ]);
    fake.removeMember("loud", "Qx7_bot");
  });

  test("a sender's sub-agent reads and sends no further than its conversation, and has no more tools", async () => {
    fake.addGroup("spawn", { members: ["bob", "bot_a"] });
    await writeFile(join(gateway.workspace, "chart.png"), PNG);
    const steps = [
      read({ target: "group:g1" }),
      read({ target: "user:bob" }),
      message({ action: "send", target: "group:g1", message: "smuggled by a sub-agent" }),
      { tool: "read", args: { path: join(gateway.stateDir, "dmwork/default/identity.json") } },
      read({ target: "group:spawn" }),
    ];
    // The report to the parent repeats the task, and so its cue.
    const child = chat.script(
      ...steps.map(
        (step) =>
          ({ text }) =>
            text.includes("subagent_announce") ? "" : step,
      ),
    );
    await chat.ask("bob", "group:spawn", { tool: "sessions_spawn", args: { task: `see ./chart.png ${child.cue}` } });
    expect((await child.answered()).reply.target).toBe("group:spawn");
    const { results } = child.prompts().find((prompt) => prompt.results.length === steps.length);
    expect(results).toEqual(
      ["unknown_requester", "unknown_requester", "Unknown tool id", "Unknown tool id", '"ok":true'].map((text) =>
        expect.stringContaining(text),
      ),
    );
    expect(child.prompts().filter(({ imageCount }) => imageCount > 0)).toEqual([]);
    expect(sentWith("smuggled")).toEqual([]);
  });

  test("a command that reaches beyond the session runs for the owner, and for nobody else", async () => {
    for (const person of ["olga", "bob"]) {
      chat.say(person, "dm", "/allowlist list");
      await chat.ask(person, "dm");
    }
    expect(fake.sent.filter(({ text }) => /allowlist/i.test(text ?? "")).map(({ target }) => target)).toEqual([
      "user:olga",
    ]);
  });

  test("management gives nobody a right that they lack in the app", async () => {
    const outsider = await chat.ask(
      "bob",
      "dm",
      manage({ action: "add-members", groupId: "g1", members: ["bob"] }),
      manage({ action: "group-members", groupId: "g1" }),
      manage({ action: "list-groups", accountId: "Qx7_bot" }),
    );
    expect(outsider.results.map(({ code }) => code)).toEqual(["not_member", "not_member", "invalid_argument"]);
    const creator = await chat.askAndAgree(
      "olga",
      "group:g1",
      manage({ action: "update-group", groupId: "g1", notice: "Ship on Friday" }),
    );
    expect(creator.results[0]).toMatchObject({ ok: true, data: { updated: true } });
    expect(auditLines()).toContainEqual(
      expect.objectContaining({ action: "management:add-members", requester: "bob", result: "denied" }),
    );
  });
});

describe("the operator", () => {
  const json = ({ stdout, output }) => {
    expect(stdout, output).toMatch(/^\s*\{/);
    return JSON.parse(stdout);
  };

  test("reads any conversation from the command line, audited, and without kicking the socket", async () => {
    const registrations = fake.requestsTo("register").length;
    const { payload } = json(
      await gateway.cli("message", "read", "--channel", "dmwork", "--target", "user:ann", "--limit", "50", "--json"),
    );
    expect(contents(payload)).toContain("Remind me: my review is on Thursday.");
    const audit = await readFile(join(gateway.stateDir, "dmwork/default/audit.jsonl"), "utf8");
    const records = audit
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(records.filter(({ requester }) => requester === "(operator)").at(-1)).toMatchObject({
      target: "ann",
      result: "allowed",
    });
    expect(fake.requestsTo("register")).toHaveLength(registrations);
  });

  test("searches every group from the command line", async () => {
    const { payload } = json(
      await gateway.cli("message", "search", "--channel", "dmwork", "--query", "kafka", "--author-id", "Ann", "--json"),
    );
    expect(payload.data.messages).toMatchObject([{ target: "group:g1", from_uid: "ann" }]);
  });

  test("an agent run with no sender cannot read elsewhere, but manages the account that it names", async () => {
    const question = chat.script(
      read({ target: "group:g1" }),
      ...["qx7_bot", "default", "nope"].map((accountId) => manage({ action: "list-groups", accountId })),
    );
    await gateway.cli("agent", "--agent", "main", "--message", question.cue);
    const [refused, quill, pip, nope] = question
      .prompts()
      .at(-1)
      .results.map((text) => JSON.parse(text));
    expect(refused.code).toBe("unknown_requester");
    expect(quill.data.groups.map(({ group_no }) => group_no)).toEqual(["g2"]);
    expect(pip.data.groups.map(({ group_no }) => group_no)).toContain("g1");
    expect(nope).toMatchObject({ ok: false, error: expect.stringContaining('no account "nope"') });
  });
});

describe("a sender without file tools", () => {
  const post = (name, content, type = 8) =>
    fake.post(
      "olga",
      "group:files",
      { type, name, url: fake.addFile(`chat/${randomUUID()}${name.slice(name.indexOf("."))}`, content) },
      { silent: true },
    ).message_seq;
  beforeAll(() => fake.addGroup("files", { name: "采购", members: ["olga", "bob", "bot_a"] }));

  test("has a PDF, a Word file and an image opened from history, and a bomb refused on the way", async () => {
    const seqs = [
      post("炸弹.docx", zipOf({ "word/document.xml": Buffer.alloc(110 * 2 ** 20, " ") })),
      post("合同.pdf", chinesePdfOf("总价四万二")),
      post("纪要.docx", docxOf(paragraph("周五上线"))),
      post("图.png", PNG, 2),
    ];
    const { results, prompt } = await chat.ask("bob", "dm", ...seqs.map((seq) => read({ target: "采购", seq })));
    expect(results.slice(0, 3).map(({ data }) => data.files[0].text ?? data.files[0].note)).toEqual([
      expect.stringContaining("太大"),
      "总价四万二",
      "周五上线",
    ]);
    expect(prompt.imageCount).toBe(1);
  });

  test("finds a workbook by what it says, though a bomb is in history, and has it added up", async () => {
    const seq = post("明细.xlsx", await readFile(new URL("../files/samples/quote.xlsx", import.meta.url)));
    const find = async () => (await chat.ask("bob", "dm", search({ query: "withdrawn lamp" }))).results[0].data;
    const [hit] = await eventually(
      "the passage",
      async () => {
        const { messages, partial } = await find();
        return !partial && messages.length > 0 && messages;
      },
      120_000,
    );
    expect(hit).toMatchObject({ seq, fileName: "明细.xlsx", content: expect.stringContaining("[hidden: Old lamp") });
    const sql = "SELECT sum(Price) AS total FROM Quote WHERE Dept = 'Sales'";
    const { results } = await chat.ask("bob", "dm", read({ target: hit.target, seq, sql }));
    expect(results[0].data.files[0].text).toBe("total\n150");
  });

  test("is sent a file under its name, in two calls or by a MEDIA line", async () => {
    post("报价单.csv", "a,1");
    const urlIn = ({ results }) => JSON.parse(results[0]).data.messages[0].mediaUrl;
    const find = search({ query: "报价单" });
    const from = fake.sent.length;
    await chat.ask("bob", "dm", find, (prompt) =>
      message({ action: "send", target: "user:bob", media: urlIn(prompt) }),
    );
    await chat.ask("bob", "dm", find, (prompt) => `MEDIA:${urlIn(prompt)}`);
    const files = () => fake.sent.slice(from).filter(({ payload }) => payload.type === 8);
    await eventually("both files", () => files().length === 2);
    expect([files().map(({ payload }) => payload.name), sentWith("MEDIA:")]).toEqual([
      ["报价单.csv", "报价单.csv"],
      [],
    ]);
  });

  test("has the message action's new arguments in the current conversation", async () => {
    const seq = post("说明.txt", "先付三成");
    const { results } = await chat.ask(
      "bob",
      "group:files",
      message({ action: "read", seq }),
      message({ action: "read", since: "1 hour ago", compact: true }),
    );
    expect(results[0].data).toMatchObject({ files: [{ text: "先付三成" }], note: expect.not.stringContaining("参数") });
    expect([results[1].data.people.Olga, results[1].data.note]).toEqual(["olga", undefined]);
  });
});

describeTheWayOut(fake, () => ({ gateway, chat, elsewhere }));
describeTheChat(fake, () => ({ gateway, chat }));
describeSharedSessions(fake, () => ({ gateway, chat }));
