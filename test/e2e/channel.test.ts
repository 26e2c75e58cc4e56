import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, inject, test } from "vitest";
import { asksForYes, Chat } from "../../harness/chat.ts";
import { Gateway, NO_OTHER_PLUGINS, NO_PROGRESS } from "../../harness/gateway.ts";
import { eventually, serve } from "../../harness/loopback.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { PNG } from "../support/png.ts";

const SIDE_SPACE = "3b2bc99c65eb4e8ebd5adc9bd1241401";
const WAIT = { timeoutMs: 90_000 };

const fake = FakeDmwork.sample();
const elsewhere = { requests: [] };
let gateway;
let chat;
let groupCount = 0;

const send = (args) => ({ tool: "message", args: { action: "send", ...args } });
const sentWith = (text) => fake.sent.filter((sent) => sent.text?.includes(text) && !asksForYes(sent));
const hang = ({ signal }) => once(signal, "abort").then(() => "too late");

/** A group of its own keeps one test's talk out of the next one's context. */
function newGroup(members = ["olga", "ann", "bob", "bot_a"], id = `room${++groupCount}`) {
  fake.addGroup(id, { members });
  return `group:${id}`;
}

/** Turns run in order, so once a later question is answered, an earlier message has had its chance. */
async function turnsOf(where, ...questions) {
  await chat.ask("ann", where);
  return questions.flatMap((question) => question.prompts());
}

beforeAll(async () => {
  fake.addSpace(SIDE_SPACE, ["ann", "bot_a"]);
  const tokenB = fake.addBot("bot_b", { name: "Quill", owner: "olga", friends: ["ann", "bob", "bot_a"] });
  const tokenC = fake.addBot("bot_c", { name: "Tock", owner: "olga", friends: ["ann", "bob"] });
  const appToken = fake.addBot("app_bot", { owner: "olga", token: "app_token", friends: ["ann"] });
  const hastyToken = fake.addBot("bot_d", { owner: "olga" });
  fake.addFriend("bot_b");
  await fake.listen();
  elsewhere.served = await serve((request, response) => {
    elsewhere.requests.push({ url: request.url, authorization: request.headers.authorization });
    if (request.url === "/good.txt")
      response.writeHead(200, { "content-type": "text/plain", "content-length": 4 }).end("good");
    else if (request.url === "/huge.bin") response.writeHead(200).end(Buffer.alloc(2 * 1024 * 1024));
    else response.writeHead(404).end();
  });
  elsewhere.private = await serve((request, response) => {
    elsewhere.requests.push({ url: `private${request.url}` });
    response.end("secret");
  });
  gateway = await Gateway.unpack(inject("tarball"));
  Object.assign(gateway.env, NO_OTHER_PLUGINS);
  chat = new Chat(fake, gateway);
  await gateway.configure({
    session: { dmScope: "per-account-channel-peer" },
    // Without an owner, approving a pairing would write one to the config, and restart every account in mid-test.
    commands: { ownerAllowFrom: ["dmwork:bob"] },
    agents: { entries: { main: { default: true }, helper: {} } },
    bindings: [
      {
        agentId: "helper",
        session: { groupScope: "main" },
        match: { channel: "dmwork", accountId: "a", peer: { kind: "group", id: "bound" } },
      },
    ],
    channels: {
      dmwork: {
        ...NO_PROGRESS,
        // As written for openclaw-channel-dmwork 0.6.3.
        apiUrl: `${fake.apiUrl}/`,
        requireMention: true,
        historyLimit: 20,
        historyPromptTemplate: "Earlier ({count}): {messages}",
        heartbeatIntervalMs: 5000,
        pollIntervalMs: 2000,
        botUid: "ignored",
        someFutureKey: true,
        accounts: {
          a: {
            botToken: fake.botToken,
            name: "Pip",
            enabled: true,
            mediaOrigins: [elsewhere.served.url],
            mediaMaxMb: 1,
            groups: { chatty: { requireMention: false }, muted: { enabled: false }, few: { allowFrom: ["ann"] } },
          },
          b: {
            botToken: tokenB,
            ignoreMentionAll: true,
            historyLimit: "many",

            replyToMode: "first",
            textChunkLimit: 200,
          },
          c: { botToken: tokenC, dmPolicy: "pairing", allowFrom: ["dmwork:ann"], groupPolicy: "disabled" },
          app: { botToken: appToken },
          hasty: { botToken: hastyToken, dispatchTimeoutMs: 20_000 },
          blank: { botToken: "" },
          wrong: { botToken: "bf_not_a_token" },
        },
        defaultAccount: "a",
      },
    },
  });
  await gateway.start();
  await gateway.connected("a", "b", "c", "app", "hasty");
});

afterEach(() => fake.clearFaults());

afterAll(async () => {
  await gateway?.close();
  await Promise.all([fake.close(), elsewhere.served?.close(), elsewhere.private?.close()]);
});

describe("accounts", () => {
  test("a bad setting and a wrong token are named, and stop no other account", async () => {
    expect(gateway.log).toMatch(
      /account "b": channels\.dmwork\.accounts\.b\.historyLimit must be a whole number from 0 to 100/,
    );
    await eventually("the wrong token's error", () => /account "wrong".*refused the bot token/.test(gateway.log));
    expect(gateway.log).not.toContain("bf_not_a_token");
  });

  test("conversations keep their session keys, and bindings choose the agent but no wider session", async () => {
    newGroup(undefined, "bound");
    fake.addThread("bound____t1");
    const sessionOf = async (where) => /session=(\S+)/.exec((await chat.ask("ann", where)).prompt.text)[1];
    expect(await sessionOf("dm")).toBe("agent:main:dmwork:a:direct:ann");
    expect(await sessionOf("group:g1")).toBe("agent:main:dmwork:group:g1");
    expect(await sessionOf("group:bound")).toBe("agent:helper:dmwork:group:bound");
    expect(await sessionOf("group:bound____t1")).toBe("agent:helper:dmwork:group:bound____t1");
  });

  test("an app's token answers DMs", async () => {
    const question = chat.script();
    chat.say("ann", "dm", question.cue, { bot: "app_bot" });
    expect((await question.answered()).reply.bot).toBe("app_bot");
  });

  test("pairing lets a listed person in, and another after approval", async () => {
    const [listed, early, late] = [chat.script(), chat.script(), chat.script()];
    chat.say("ann", "dm", listed.cue, { bot: "bot_c" });
    chat.say("bob", "dm", early.cue, { bot: "bot_c" });
    const offer = await fake.waitForSent({ bot: "bot_c", target: "user:bob", text: "pairing approve" }, WAIT);
    const approval = await gateway.cli("pairing", "approve", "dmwork", offer.text.split(" ").at(-1));
    expect(approval.code, approval.output).toBe(0);
    chat.say("bob", "dm", late.cue, { bot: "bot_c" });
    await Promise.all([listed.answered(), late.answered()]);
    expect(early.prompts()).toEqual([]);
  });

  test("group policy and per-group settings decide who is answered", async () => {
    const [chatty, muted, few] = ["chatty", "muted", "few"].map((id) =>
      newGroup(["olga", "ann", "bob", "bot_a", "bot_c"], id),
    );
    const [unmentioned, inMuted, unlisted, toDisabled] = [chat.script(), chat.script(), chat.script(), chat.script()];
    chat.say("ann", muted, inMuted.cue);
    chat.say("ann", muted, toDisabled.cue, { bot: "bot_c" });
    chat.say("bob", few, unlisted.cue);
    fake.post("bob", chatty, unmentioned.cue);
    await unmentioned.answered();
    expect(await turnsOf(few, inMuted, unlisted, toDisabled)).toEqual([]);
  });
});

describe("what starts a turn", () => {
  test("a mention in a thread is answered there, with the parent's members, typing and a read receipt", async () => {
    const question = chat.script();
    const { message_id } = chat.say("ann", "group:g1____t7", question.cue);
    const { reply, prompt } = await question.answered();
    expect(reply).toMatchObject({ channel_id: "g1____t7", channel_type: 5 });
    expect(prompt.text).toContain("Olga");
    expect(fake.requestsTo("sendReadReceipt").map(({ body }) => body.message_ids)).toContainEqual([message_id]);
    expect(fake.requestsTo("sendTyping").map(({ body }) => body.channel_id)).toContain("g1____t7");
  });

  test("everyone as 1 or true wakes the bot, unless it ignores that, and its own @all is the number 1", async () => {
    const group = newGroup(["ann", "bot_a", "bot_b"]);
    for (const all of [1, true]) {
      const question = chat.script("@all lunch");
      fake.post("ann", group, `@所有人 ${question.cue}`, { mention: { all } });
      expect((await question.answered()).reply).toMatchObject({ bot: "bot_a", payload: { mention: { all: 1 } } });
    }
    await chat.ask("ann", group);
    expect(fake.sent.filter(({ bot, target }) => bot === "bot_b" && target === group)).toEqual([]);
  });

  test("the group's own preference lets the bot answer unmentioned", async () => {
    const group = newGroup();
    fake.setMentionPreference(group.slice(6), { noMention: true });
    const question = chat.script();
    fake.post("bob", group, question.cue);
    expect((await question.answered()).reply.target).toBe(group);
  });

  test("strangers, locations, notices, events and malformed payloads start nothing and stop nothing", async () => {
    const [stranger, event, hidden] = [chat.script(), chat.script(), chat.script()];
    const before = gateway.model.prompts.length;
    chat.say("zed", "dm", stranger.cue);
    fake.postRaw("ann", "user:bot_a", "not json");
    for (const payload of [
      { type: 1 },
      { type: 4242 },
      { type: 6, lat: 1, lng: 2 },
      { type: 11, msgs: "x" },
      { type: 1, content: event.cue, event: { type: "group_md_updated" } },
      { type: 1, content: hidden.cue, visibles: ["olga"] },
    ]) {
      fake.post("ann", "user:bot_a", payload);
    }
    fake.sockets.sendBrokenFrame("bot_a");
    expect(await turnsOf("dm", stranger, event, hidden)).toEqual([]);
    expect(gateway.model.prompts).toHaveLength(before + 1);
  });

  test("another bot's DM is ignored, its mention is answered, and two bots stop answering each other", async () => {
    const group = newGroup(["ann", "bot_a", "bot_b"]);
    const dm = chat.script();
    chat.say("bot_b", "dm", dm.cue);
    gateway.model.when("ping-pong", () => "@[bot_a:Pip] @[bot_b:Quill] ping-pong");
    chat.say("bot_b", group, "ping-pong");
    await eventually("the loop to be stopped", () => gateway.log.includes(`in ${group} until a person speaks`));
    expect(sentWith("ping-pong").length).toBeGreaterThan(0);
    expect(sentWith("ping-pong").length).toBeLessThanOrEqual(6);
    expect(dm.prompts()).toEqual([]);
  });

  test("in a group only the owner, naming the bot, runs a command; in a DM anyone does", async () => {
    const group = newGroup();
    const remembers = async (where, { answer }) => (await chat.ask("ann", where)).prompt.transcript.includes(answer);
    for (const [where, from] of [
      [group, "olga"],
      ["dm", "ann"],
    ]) {
      const first = chat.script();
      chat.say("ann", where, first.cue);
      await first.answered();
      if (where === group) {
        fake.post("ann", group, "@Pip /new", { mention: ["bot_a"] });
        fake.post("olga", group, "@all /new", { mention: { all: 1 } });
      }
      expect(await remembers(where, first)).toBe(true);
      if (where === group) fake.post(from, group, "@Pip /new", { mention: ["bot_a"] });
      else chat.say(from, where, "／new");
      expect(await remembers(where, first)).toBe(false);
    }
  });

  test("a burst from one sender is one turn, and a redelivery is none", async () => {
    const question = chat.script();
    const first = chat.say("bob", "dm", "first part");
    chat.say("bob", "dm", `second part ${question.cue}`);
    expect((await question.answered()).prompt.text).toContain("first part\nsecond part");
    const before = gateway.model.prompts.length;
    fake.sockets.redeliver(first, "bot_a");
    await chat.ask("bob", "dm");
    expect(gateway.model.prompts).toHaveLength(before + 1);
  });

  test("two mentions together are each answered in order, also when the first never ends", async () => {
    const group = newGroup(["ann", "bot_d"]);
    const [first, second, stuck, next] = [chat.script(), chat.script(), chat.script(hang), chat.script()];
    for (const { cue } of [first, second, stuck, next]) chat.say("ann", group, cue, { bot: "bot_d" });
    await next.answered();
    const texts = fake
      .seenBy("ann", group)
      .flatMap(({ from_uid, payload: { type, content } }) => (from_uid === "bot_d" && type === 1 ? content : []));
    expect(texts).toEqual([first.answer, second.answer, "处理超时，已停止。请再试一次。", next.answer]);
  });

  test("when one message of a burst is revoked, the rest is still answered", async () => {
    const question = chat.script((prompt) => (question.prompts().length === 1 ? hang(prompt) : ""));
    const regretted = chat.say("bob", "dm", "said in haste");
    chat.say("bob", "dm", question.cue);
    await question.started();
    fake.recall(regretted);
    expect((await question.answered()).reply.target).toBe("user:bob");
  });

  test.each([
    ["revoking the message", (asked) => fake.recall(asked)],
    ["/stop", () => chat.say("bob", "dm", "/stop")],
  ])("%s stops its turn", async (_how, stop) => {
    const question = chat.script(hang);
    const asked = chat.say("bob", "dm", question.cue);
    const { signal } = await question.started();
    stop(asked);
    await eventually("the run to be aborted", () => signal.aborted);
    await chat.ask("bob", "dm");
    expect(sentWith(question.answer)).toEqual([]);
  });
});

describe("what a turn is shown", () => {
  test("unaddressed talk comes once, without the questions, revoked talk or talk for others", async () => {
    const group = newGroup();
    fake.post("bob", group, {
      type: 1,
      content: "ask @Ann about $& {count}",
      mention: { entities: [{ uid: "ann", offset: 4, length: 4 }] },
    });
    fake.recall(fake.post("bob", group, "taken back"));
    fake.post("bob", group, { type: 1, content: "for ann only", visibles: ["ann"] });
    fake.post("bob", group, { type: 6, lat: 1, lng: 2 });
    const first = await chat.ask("ann", group);
    const talk = [
      { sender: "Bob(bob)", body: "ask @[ann:Ann] about $& {count}" },
      { sender: "Bob(bob)", body: "[位置信息]" },
    ];
    expect(first.prompt.text).toContain(`Earlier (2): ${JSON.stringify(talk)}`);
    fake.post("olga", group, "in between");
    const second = await chat.ask("ann", group);
    expect(second.prompt.text).toContain('Earlier (1): [{"sender":"Olga(olga)","body":"in between"}]');
    expect(second.prompt.text).not.toContain(first.prompt.cue);
  });

  test("talk that cannot be fetched is said to be missing", async () => {
    const group = newGroup();
    fake.post("bob", group, "lost talk");
    fake.fault("syncMessages", { kind: "html" });
    expect((await chat.ask("ann", group)).prompt.text).toContain("could not be fetched");
  });

  test("GROUP.md is there once a turn, never in the transcript, and not in a thread", async () => {
    const group = newGroup();
    const thread = `${group}____t1`;
    fake.addThread(thread.slice(6));
    fake.setMd(group.slice(6), "House rule 17");
    for (let turn = 0; turn < 3; turn++) {
      const { system, transcript } = (await chat.ask("ann", group)).prompt;
      expect(system.split("House rule 17")).toHaveLength(2);
      expect(transcript).not.toContain("House rule 17");
      const inThread = (await chat.ask("ann", thread)).prompt;
      expect(inThread.system + inThread.transcript).not.toContain("House rule 17");
    }
    fake.setMd(thread.slice(6), "Thread rule 4");
    expect((await chat.ask("ann", thread)).prompt.system).toContain("[GROUP CONTEXT]\nThread rule 4\n[/GROUP CONTEXT]");
  });

  test("a quote and a nested forward arrive whole", async () => {
    const question = chat.script();
    const file = { type: 8, url: "file/preview/chat/q.pdf", name: "q.pdf" };
    const inner = { type: 11, users: [{ uid: "u2", name: "Noor" }], msgs: [{ from_uid: "u2", payload: file }] };
    fake.post("ann", "user:bot_a", {
      type: 11,
      users: [{ uid: "u1", name: "Mei" }],
      msgs: [{ from_uid: "u1", payload: inner }],
    });
    fake.post("ann", "user:bot_a", {
      type: 1,
      content: question.cue,
      reply: { message_id: "7", from_uid: "bob", payload: { type: 1, content: "the quoted words" } },
    });
    const { text } = (await question.answered()).prompt;
    expect(text).toMatch(/Mei: \[合并转发\]\s+Noor: \[文件: q\.pdf\]/);
    expect(text).toContain(`${fake.apiUrl}/v1/bot/file/download/chat/q.pdf`);
    expect(text).toContain("the quoted words");
  });

  test("rich text shows its words and its image, and keeps the address of one that fails", async () => {
    const question = chat.script({ tool: "dmwork_read", args: { target: "user:ann", limit: 1 } });
    const images = [fake.addFile("chat/dot.png", PNG), "file/preview/chat/gone.png"].map((url) => ({
      type: "image",
      url,
    }));
    fake.post("ann", "user:bot_a", {
      type: 14,
      content: [{ type: "text", text: `see this ${question.cue}` }, ...images],
    });
    const { results } = await question.answered();
    const [prompt] = question.prompts();
    expect(prompt.imageCount).toBe(1);
    expect(prompt.text).toMatch(/see this .*\[图片\]\[图片\] .*chat\/gone\.png[\s\S]*was not downloaded/);
    expect(results[0].data.messages[0].content).toBe(`see this ${question.cue}[图片][图片]`);
  });

  test("a small text file is inlined; a huge one and a private address leave notes; the token stays home", async () => {
    const question = chat.script();
    const files = [
      [fake.addFile("chat/notes.txt", "\ufeff会议记录\r\n第二行"), "../../notes.txt"],
      [`${elsewhere.served.url}/huge.bin`, "huge.bin"],
      [`${elsewhere.private.url}/secret.txt`, "secret.txt"],
    ];
    for (const [url, name] of files) fake.post("bob", "user:bot_a", { type: 8, url, name });
    chat.say("bob", "dm", question.cue);
    // On a busy machine the four messages can make two turns.
    const { transcript: text } = (await question.answered()).prompt;
    expect(text).toContain(JSON.stringify({ name: ".._.._notes.txt", text: "会议记录\n第二行" }));
    expect(text).toContain('"huge.bin" was not downloaded: it is over 1 MB');
    expect(text).toContain('"secret.txt" was not downloaded');
    // The search index tries the file too, once.
    const asked = { url: "/huge.bin", authorization: undefined };
    expect([[asked], [asked, asked]]).toContainEqual(elsewhere.requests);
  });
});

describe("what the bot sends", () => {
  test("a long reply is split between paragraphs, quotes the question once, and keeps its mentions' offsets", async () => {
    const group = newGroup(["ann", "bob", "bot_b"]);
    const question = chat.script(`${"一".repeat(150)}\n\n😀 @Bob ${"二".repeat(100)}`);
    const asked = chat.say("ann", group, question.cue, { bot: "bot_b" });
    await question.answered();
    const [first, , second] = fake.sent.filter(({ target }) => target === group).map(({ payload }) => payload);
    expect(first).toMatchObject({
      content: "一".repeat(150),
      reply: { message_id: asked.message_id, from_name: "Ann" },
    });
    expect(second.mention).toEqual({ uids: ["bob"], entities: [{ uid: "bob", offset: 3, length: 4 }] });
    expect(second.reply).toBeUndefined();
  });

  test("a DM is answered in the space that it came from, and so is a later send", async () => {
    const question = chat.script();
    chat.say("ann", "dm", question.cue, { space: SIDE_SPACE });
    expect((await question.answered()).reply.payload.space_id).toBe(SIDE_SPACE);
    await chat.askAndAgree("olga", "dm", send({ target: "user:ann", message: "unasked" }));
    expect(sentWith("unasked")[0].payload.space_id).toBe(SIDE_SPACE);
  });

  test("targets work in every spelling, by name too, and use the turn's own account", async () => {
    const targets = [
      "dmwork:ann",
      "dmwork:user:ann",
      "dmwork:g1",
      "channel:G1",
      "General",
      "Bob",
      "octo:group:g2",
      "group:g1@ann,olga",
    ];
    await chat.askAndAgree("olga", "dm", ...targets.map((target) => send({ target, message: "spelled" })));
    const sent = sentWith("spelled");
    expect(sent.map(({ target }) => target)).toEqual([
      "user:ann",
      "user:ann",
      "group:g1",
      "group:g1",
      "group:g2",
      "user:bob",
      "group:g2",
      "group:g1",
    ]);
    expect(sent.at(-1).payload.mention).toEqual({ uids: ["ann", "olga"] });
    expect(new Set(sent.map(({ bot }) => bot))).toEqual(new Set(["bot_a"]));
  });

  test("with two bots in a group, a send carries the token of the one that was asked", async () => {
    const group = newGroup(["ann", "bot_a", "bot_b"]);
    const toB = chat.script();
    chat.say("ann", group, toB.cue, { bot: "bot_b" });
    await toB.answered();
    await chat.askAndAgree("ann", "dm", send({ target: group, message: "from the first" }));
    expect(sentWith("from the first").map(({ bot }) => bot)).toEqual(["bot_a"]);
  });

  test("threadId reaches a thread, a thread's turn stays in it, and another group gets no thread", async () => {
    const media = `${elsewhere.served.url}/good.txt`;
    const from = fake.sent.length;
    const question = chat.script(
      send({ target: "group:g1", threadId: "t7", message: "text" }),
      send({ target: "group:g1", threadId: "t7", media }),
    );
    chat.say("ann", "dm", `pass on ${media} ${question.cue}`);
    await chat.agreeing("ann", question.answered());
    const { results } = await chat.askAndAgree(
      "ann",
      "group:g1____t7",
      send({ target: "group:g2", threadId: "g1____t7", message: "other group" }),
      send({ target: "group:g1", message: "meant for here" }),
      send({ target: "group:g1", scope: "parent", message: "meant for the parent" }),
    );
    const sent = fake.sent
      .slice(from)
      .filter((it) => !it.text?.includes("answer-") && !asksForYes(it) && !it.payload.bot_caption);
    expect(sent.map(({ channel_id, channel_type }) => `${channel_id} ${channel_type}`)).toEqual([
      "g1____t7 5",
      "g1____t7 5",
      "g2 2",
      "g1____t7 5",
      "g1 2",
    ]);
    expect(results[1].data).toMatchObject({
      target: "group:g1____t7",
      note: expect.stringContaining("current thread"),
    });
  });

  test("of three attachments two arrive and the one that failed is named; files keep their names and their text", async () => {
    const path = join(gateway.workspace, "周报 3.md");
    await writeFile(path, "# 本周进展");
    const mediaUrls = [path, `${elsewhere.served.url}/missing.txt`, `${elsewhere.served.url}/good.txt`];
    const group = newGroup();
    const { results } = await chat.askAndAgree("olga", "dm", send({ target: group, message: "files", mediaUrls }));
    expect(results[0].data).toMatchObject({
      mediaCount: 2,
      failedMedia: [{ source: mediaUrls[1], error: expect.stringContaining("404") }],
    });
    const [report, good] = fake.sent
      .filter(({ target, payload }) => target === group && payload.type === 8)
      .map(({ payload }) => payload);
    const response = await fetch(report.url);
    expect([report.name, good.name, await response.text()]).toEqual(["周报 3.md", "good.txt", "# 本周进展"]);
    expect(response.headers.get("content-type")).toMatch(/charset=utf-8/i);
    expect(fake.requestsTo("getUploadCredentials")).toEqual([]);
  });

  test("an image goes as an image, with its size", async () => {
    const path = join(gateway.workspace, "dot.png");
    await writeFile(path, PNG);
    await chat.ask("olga", "dm", `MEDIA:${path}`);
    const { payload } = await fake.waitForSent(({ payload: { type } }) => type === 2, WAIT);
    expect(payload).toMatchObject({ width: 2, height: 1, name: "dot.png" });
  });

  test("richText sends words and images as one message", async () => {
    const group = newGroup();
    await chat.askAndAgree(
      "olga",
      "dm",
      send({ target: group, message: "@Ann look", media: join(gateway.workspace, "dot.png"), richText: true }),
    );
    expect(fake.sent.filter(({ target }) => target === group).map(({ payload }) => payload)).toMatchObject([
      { type: 14, content: [{ text: "@Ann look" }, { type: "image", width: 2 }], mention: { uids: ["ann"] } },
    ]);
  });

  test("an answer is delivered although a tool of its turn failed", async () => {
    const { reply } = await chat.ask(
      "olga",
      "dm",
      { tool: "edit", args: { path: "missing.txt", edits: [{ oldText: "a", newText: "b" }] } },
      "the real answer",
    );
    expect(reply.text).toContain("the real answer");
  });

  test("a scheduled job reads the group that it posts to, and mentions by uid", async () => {
    const group = newGroup();
    fake.post("ann", group, "for the digest", { silent: true });
    const read = (target) => ({ tool: "dmwork_read", args: { target } });
    const job = chat.script(read(group), read("group:g1"), "@[ann:Noor] done");
    const added = await gateway.cli(
      "cron",
      "add",
      "--name",
      "digest",
      "--at",
      "2s",
      "--session",
      "isolated",
      "--agent",
      "main",
      "--message",
      job.cue,
      "--announce",
      "--channel",
      "dmwork",
      "--account",
      "a",
      "--to",
      `dmwork:${group.slice(6)}`,
    );
    expect(added.code, added.output).toBe(0);
    const { reply, results } = await job.answered();
    expect(JSON.stringify(results[0])).toContain("for the digest");
    expect(results[1].code).toBe("unknown_requester");
    expect(reply).toMatchObject({
      target: group,
      text: `@Noor done\n${job.answer}`,
      payload: { mention: { entities: [{ uid: "ann", offset: 0, length: 5 }] } },
    });
  });

  test("the host's directory lists groups, and resolves a name", async () => {
    const listed = await gateway.cli(
      "directory",
      "groups",
      "list",
      "--channel",
      "dmwork",
      "--account",
      "a",
      "--query",
      "arch",
      "--json",
    );
    expect(JSON.parse(listed.stdout)).toEqual([{ kind: "group", id: "group:g1", name: "Architecture" }]);
    const resolved = await gateway.cli(
      "channels",
      "resolve",
      "--agent",
      "main",
      "--channel",
      "dmwork",
      "--account",
      "a",
      "--json",
      "general",
    );
    expect(JSON.parse(resolved.stdout)).toMatchObject([{ resolved: true, id: "group:g2" }]);
  });
});
