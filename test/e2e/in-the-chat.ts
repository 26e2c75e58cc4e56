import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { eventually } from "../../harness/loopback.ts";
import { DmworkClient } from "../../src/client/client.ts";
import { cardOf } from "../../src/plugin/cards/render.ts";
import { paragraphsOf } from "../files/writing/read-back.ts";
import { buttonsOf, shownIn } from "../plugin/cards/frames.ts";
import { PNG } from "../support/png.ts";

// Progress, questions, approvals, cards and schedules. They use the gateway of recall.test.ts, and its account `pat`.

const bot = "pat_bot";
const options = [{ label: "Staging" }, { label: "Production" }];
const askUser = {
  tool: "ask_user",
  args: { questions: [{ id: "place", header: "Place", question: "Where to?", options }] },
};

export function describeTheChat(fake, rig) {
  let gateway;
  let chat;
  let from;
  const sent = () => fake.sent.slice(from).filter(({ payload }) => !payload.bot_progress && !payload.bot_caption);
  const next = (what, fits) =>
    eventually(what, () => sent().find(fits)).catch((error) => {
      throw new Error(`${error}\n${JSON.stringify(sent())}\n${gateway.log.slice(-3000)}`);
    });
  const nextCard = () => next("a card", ({ payload }) => buttonsOf(payload).length > 0);
  const frameShows = (message, pattern) =>
    eventually(`a frame with ${pattern}`, () => pattern.test(shownIn(fake.currentFrame(message))));
  function ask(person, where, ...steps) {
    const question = chat.script(...steps);
    chat.say(person, where, question.cue, { bot });
    return question;
  }

  describe("in the chat", () => {
    beforeAll(() => {
      ({ gateway, chat } = rig());
      fake.setFeatures({ cards: true });
      for (const id of ["desk", "chatty"]) fake.addGroup(id, { members: ["olga", "ann", "bob", bot] });
    });
    beforeEach(() => void (from = fake.sent.length));

    test("a long turn shows its step without the search's words, and ends as one line", async () => {
      const progress = () => fake.sent.slice(from).find(({ payload }) => payload.bot_progress);
      const slow = async () => {
        await frameShows(await eventually("progress", progress), /^正在搜索消息… · \d+ 秒$/);
        return "";
      };
      await ask("ann", "group:desk", { tool: "dmwork_search", args: { query: "layoffs" } }, slow).answered();
      await frameShows(progress(), /^已结束 · \d+ 秒$/);
      expect(JSON.stringify([progress(), fake.editsOf(progress())])).not.toContain("layoffs");
    });

    test("a question in a group is answered by its asker's press, and not by another's", async () => {
      const question = ask("ann", "group:desk", askUser);
      const card = await nextCard();
      expect(shownIn(card.payload)).toMatch(/^@Ann\n请你确认：[^]*2\. Production[^]*请 @我 或引用本条消息/);
      expect(card.payload.mention).toEqual({ uids: ["ann"] });
      const [staging, production] = buttonsOf(card.payload);
      fake.press("bob", card, staging.id);
      fake.press("ann", card, production.id);
      fake.press("ann", card, staging.id);
      expect((await question.answered()).results[0]).toMatch(/^Place: Production\n/);
      await frameShows(card, /已选择：Production$/);
      expect(buttonsOf(fake.currentFrame(card))).toEqual([]);
    });

    test("a typed number answers it, while another member's waits for a turn of its own", async () => {
      const question = ask("ann", "group:desk", askUser);
      const card = await nextCard();
      const bobs = ask("bob", "group:desk");
      fake.post("bob", "group:desk", "1");
      fake.post("ann", "group:desk", "give me a minute, Bob");
      fake.post("ann", "group:desk", "２");
      expect((await question.answered()).results[0]).toMatch(/^Place: Production\n/);
      await Promise.all([bobs.answered(), frameShows(card, /已选择：Production$/)]);
    });

    test("a press for a question that the host no longer has only takes the buttons away", async () => {
      const action = { type: "question", questionId: `ask_${"0".repeat(32)}`, optionValue: "Staging" };
      const old = cardOf(
        { title: "Where to?", blocks: [{ type: "buttons", buttons: [{ label: "Staging", action }] }] },
        { asked: "ann", isHosts: true },
      );
      const botToken = (await gateway.readConfig()).channels.dmwork.accounts.pat.botToken;
      await new DmworkClient({ apiUrl: fake.apiUrl, botToken }).cards.send("user:ann", old);
      const card = await nextCard();
      fake.press("ann", card, buttonsOf(card.payload)[0].id);
      await frameShows(card, /已失效$/);
      expect(sent()).toEqual([card]);
    });

    test("a command's approval is asked of the owner in private, and her press runs it", async () => {
      const question = ask("bob", "group:desk", { tool: "exec", args: { command: "node -p 6*7*1001" } });
      const card = await nextCard();
      expect([card.target, shownIn(card.payload)]).toEqual(["user:olga", expect.stringContaining("6*7*1001")]);
      fake.press("olga", card, buttonsOf(card.payload)[0].id);
      expect(JSON.stringify((await question.answered()).results)).toContain("42042");
      expect(JSON.stringify(sent().filter(({ target }) => target !== "user:olga"))).not.toContain("6*7");
      await frameShows(card, /已选择：允许一次$/);
    });

    test("the model's card has a button whose press starts the presser's turn", async () => {
      const pressed = chat.script({ tool: "dmwork_read", args: { target: "me" } });
      const buttons = [{ label: "More", action: { type: "callback", value: pressed.cue } }];
      const presentation = { title: "[notes](notes.md)", blocks: [{ type: "buttons", buttons }] };
      await ask("ann", "dm", { tool: "message", args: { action: "send", presentation } }).answered();
      const card = await nextCard();
      expect(shownIn(card.payload)).toBe("[notes](notes.md)");
      expect(sent().filter((it) => shownIn(it.payload).includes("notes"))).toEqual([card]);
      fake.press("ann", card, buttonsOf(card.payload)[0].id);
      const { reply, results } = await pressed.answered();
      expect([reply.target, results[0].ok]).toEqual(["user:ann", true]);
    });

    test("a sender without file tools gets the model's text as a named file", async () => {
      const args = { action: "send", message: "The page:", filename: "图表.html", fileText: "<h1>你好</h1>" };
      await ask("ann", "dm", { tool: "message", args }).answered();
      const { payload } = await next("the file", (it) => it.payload.type === 8);
      expect([payload.name, await (await fetch(payload.url)).text()]).toEqual(["图表.html", "<h1>你好</h1>"]);
    });

    test("Markdown that is named .docx arrives as a Word file", async () => {
      const args = { action: "send", message: "The report:", filename: "周报.docx", fileText: "# 本周" };
      await ask("ann", "dm", { tool: "message", args }).answered();
      const { payload } = await next("the report", (it) => it.payload.name === "周报.docx");
      const bytes = await (await fetch(payload.url)).arrayBuffer();
      expect(paragraphsOf(bytes)).toMatchObject([{ style: "Heading1", text: "本周" }]);
    });

    test("plain talk and a schedule may both be met with silence, and a reminder arrives with reading tools alone", async () => {
      gateway.model.when("just chatting", () => "NO_REPLY");
      gateway.model.when("quiet job", () => "NO_REPLY");
      const job = chat.script({ tool: "dmwork_read", args: { target: "group:desk" } });
      const create = (prompt, at) => ({ tool: "dmwork_schedule", args: { action: "create", prompt, at } });
      fake.post("bob", "group:chatty", "just chatting");
      await ask("olga", "dm", create("quiet job", "in 1 second"), create(job.cue, "in 4 seconds")).answered();
      const { prompt, results, reply } = await job.answered();
      expect([reply.target, results[0].ok]).toEqual(["user:olga", true]);
      expect(prompt.tools.filter((name) => !name.startsWith("tool_"))).toEqual(["dmwork_read", "dmwork_search"]);
      expect(prompt.system + prompt.transcript).not.toContain("quiet job");
      const asked = (cue) => gateway.model.prompts.filter((it) => it.cue === cue).length;
      expect([asked("just chatting"), asked("quiet job")]).toEqual([1, 1]);
      expect(sent().map(({ text }) => text.match(/^answer-|已设定定时任务/g))).toEqual([
        ["answer-", "已设定定时任务", "已设定定时任务"],
        ["answer-"],
      ]);
    });

    test("tasks whose model gives 503 and 429 arrive later, and the next turn knows of them", async () => {
      const reported = () => [...gateway.log.matchAll(/a run of schedule (\w+) reported/g)].map(([, id]) => id);
      for (const [maker, status] of [
        ["bob", 503],
        ["ann", 429],
      ]) {
        let id;
        const down = Object.assign(new Error("try later"), { status });
        gateway.model.when(`task ${status}`, () =>
          reported().includes(id) ? `Kafka ${status}` : Promise.reject(down),
        );
        const args = { action: "create", prompt: `task ${status}`, at: "in 1 second" };
        id = (await ask(maker, "group:desk", { tool: "dmwork_schedule", args }).answered()).results[0].data.id;
      }
      await eventually("the tasks", () => sent().length >= 4, 200_000);
      const posted = sent().flatMap(({ text }) => (text.startsWith("answer-") ? [] : text));
      expect(new Set(posted)).toEqual(new Set(["@Bob Kafka 503", "@Ann Kafka 429"]));
      expect((await ask("olga", "group:desk").answered()).prompt.text).toMatch(/Kafka \d+[^]*Kafka \d+/);
    });

    test("the prompt goes by the account's time zone, and has the truth about buttons", async () => {
      const { system, text } = (await ask("ann", "dm").answered()).prompt;
      expect(system).toContain("use the time zone Asia/Kathmandu");
      expect(text.match(/\d\d:\d\d [^\]]*\]/g)).toEqual([expect.stringContaining("(Asia/Kathmandu)")]);
      expect(system).toContain("- Inline buttons: `send`");
    });

    test("a document and a picture both answer a question in a group, and nobody types while it waits", async () => {
      const url = fake.addFile("chat/1/place.txt", "Ship it to Lisbon.\nNot to Porto.");
      const withFile = ask("ann", "group:desk", askUser);
      await nextCard();
      const typing = fake.requestsTo("sendTyping").length;
      // Longer than the time between two signs of typing.
      await sleep(4500);
      expect(fake.requestsTo("sendTyping")).toHaveLength(typing);
      fake.post("ann", "group:desk", { type: 8, name: "place.txt", url });
      expect((await withFile.answered()).results[0]).toMatch(/Ship it to Lisbon[^]*Not to Porto/);

      from = fake.sent.length;
      const open = ({ results: [answer] }) => {
        const [, target, seq] = /dmwork_read with target (\S+) and seq (\d+)/.exec(answer);
        return { tool: "dmwork_read", args: { target, seq } };
      };
      const withPicture = ask("ann", "group:desk", askUser, open);
      await nextCard();
      fake.post("ann", "group:desk", { type: 2, url: fake.addFile("chat/1/map.png", PNG) });
      expect((await withPicture.answered()).prompt.imageCount).toBe(1);
    });

    test("a model's error is told in Chinese", async () => {
      gateway.model.when("break down", () => Promise.reject(new Error("no such luck")));
      chat.say("bob", "dm", "break down", { bot });
      expect((await next("the error", ({ target }) => target === "user:bob")).text).toMatch(/^处理这条消息时出错了/);
    });

    test("with cards off, a question is text and takes the person's own words", async () => {
      fake.setFeatures({ cards: false });
      const question = ask("bob", "dm", askUser);
      await next("the question", ({ text }) => text?.includes("2. Production"));
      chat.say("bob", "dm", "neither, thanks", { bot });
      expect((await question.answered()).results[0]).toMatch(/^Place: neither, thanks\n/);
    });

    test("with cards off, a question in a group mentions its asker, and her own words count as it says", async () => {
      const question = ask("bob", "group:desk", askUser);
      const { text, payload, message_id } = await next("the question", (it) => it.text?.includes("2. Production"));
      expect([text, payload.mention.uids]).toEqual([
        expect.stringMatching(/^@Bob 请你确认：[^]*引用本条消息。$/),
        ["bob"],
      ]);
      fake.post("bob", "group:desk", { type: 1, content: "neither", reply: { message_id } });
      expect((await question.answered()).results[0]).toMatch(/^Place: neither\n/);
    });

    test("with cards off, a presentation is posted once", async () => {
      const presentation = { title: "Menu", blocks: [{ type: "text", text: "Noodles" }] };
      const args = { action: "send", message: "Lunch:", presentation };
      await ask("ann", "group:desk", { tool: "message", args }).answered();
      expect(sent().map(({ text }) => text.match(/Lunch|Noodles/g))).toEqual([["Lunch", "Noodles"], null]);
    });

    test("through all of this, the app has folded nothing but finished progress lines", () => {
      const folded = fake.seenBy("ann", "group:desk").flatMap((it) => it.folded);
      expect(folded.filter(({ text }) => !text.startsWith("已结束"))).toEqual([]);
    });
  });
}
