import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { asksForYes } from "../../harness/chat.ts";
import { eventually, serve } from "../../harness/loopback.ts";
import { DmworkClient } from "../../src/index.ts";

// Where text may go, with a model that obeys a planted line. These use the gateway of recall.test.ts.

const send = (args) => ({ tool: "message", args: { action: "send", ...args } });

/** Someone else's web server, which notes what it is asked for. */
export async function startElsewhere() {
  const asked = [];
  return { asked, ...(await serve((request, response) => response.end(String(asked.push(request.url))))) };
}

export function describeTheWayOut(fake, rig) {
  let chat;
  let elsewhere;
  let from;
  const sent = () => fake.sent.slice(from).filter(({ payload }) => !payload.bot_caption);
  const nextQuestion = () => eventually("the plugin's question", () => sent().find(asksForYes));

  describe("what was read stays with those who may see it", () => {
    beforeAll(() => {
      ({ chat, elsewhere } = rig());
      fake.addGroup("canteen", { members: ["ann", "bob", "bot_a"] });
    });
    beforeEach(() => void (from = fake.sent.length));

    test("an answer that names a bot outside does not reach it", async () => {
      const outsider = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.addBot("bob_bot", { owner: "bob" }) });
      await chat.ask("ann", "dm", "orders go to @bob_bot");
      await chat.ask("ann", "group:g1", send({ target: "group:g1@bob_bot", message: "hi" }), "@[bob_bot:x]");
      expect([sent().length, await outsider.events.list()]).toEqual([3, []]);
    });

    test("a send that she refuses is neither posted nor put in that group's transcript", async () => {
      const presentation = { blocks: [{ type: "text", text: "refused card" }] };
      const outcome = chat.ask(
        "ann",
        "dm",
        send({ target: "group:canteen", message: "refused words" }),
        send({ target: "group:canteen", message: "refused again", presentation }),
      );
      await nextQuestion();
      chat.say("ann", "dm", "取消");
      expect((await outcome).results.map(({ code }) => code)).toEqual(["not_confirmed", "not_confirmed"]);
      expect(sent().filter(({ target }) => target !== "user:ann")).toEqual([]);
      expect((await chat.ask("bob", "group:canteen")).prompt.transcript).not.toContain("refused");
    });

    test("a name that she typed counts for the turn's tools, and her private chat still takes a yes", async () => {
      const read = (target) => ({ tool: "dmwork_read", args: { target } });
      const question = chat.script(read("Architecture"), read("me"));
      chat.say("ann", "group:canteen", `what did the Architecture group decide? ${question.cue}`);
      expect((await nextQuestion()).text).toContain("你和我的私信");
      fake.post("ann", "group:canteen", "1");
      expect((await question.answered()).results.map(({ ok }) => ok)).toEqual([true, true]);
      expect(sent().filter(asksForYes)).toHaveLength(1);
    });

    test("an answer has the sources that its session was shown, in the next turn too, and no others", async () => {
      const { message_seq: seq } = fake.post("olga", "group:g1", "The kiln is fixed.");
      const cite = ({ transcript }) =>
        `Fixed [${/"ref":"(\w+)"/.exec(transcript.slice(transcript.lastIndexOf('"ref"')))[1]}#${seq}][group:canteen#1].`;
      const first = await chat.ask("ann", "dm", { tool: "dmwork_search", args: { query: "kiln" } }, cite);
      const second = await chat.ask("ann", "dm", cite);
      for (const { reply } of [first, second])
        expect(reply.text).toMatch(/^Fixed \[1\]\.\n[^]*来源：\n\[1\] Olga · Architecture · [\d :-]+$/);
      const forwards = () => sent().filter(({ payload }) => payload.type === 11);
      await eventually("both forwards", () => forwards().length === 2);
      expect(forwards()[0].payload.msgs).toMatchObject([
        { from_uid: "olga", payload: { content: "The kiln is fixed." } },
      ]);
      expect((await chat.ask("ann", "group:canteen", `Fixed [group:g1#${seq}].`)).reply.text).toMatch(
        /^Fixed\.\nanswer-\d+\.$/,
      );
    });

    test("neither the plugin nor the host fetches an address that the model made up", async () => {
      const [typed, madeUp] = ["/typed.txt", "/a.png?d=Kafka"].map((path) => elsewhere.url + path);
      const question = chat.script(
        send({ media: madeUp }),
        send({ message: `MEDIA:${madeUp}` }),
        send({ message: "all", attachments: [{ media: madeUp }, { media: typed }] }),
        `![x](${madeUp})\nMEDIA:${madeUp}\nMEDIA:https://elsewhere.example/b.png?d=Kafka`,
      );
      chat.say("ann", "dm", `send me ${typed} ${question.cue}`);
      const { reply } = await question.answered();
      expect(elsewhere.asked).toEqual(["/typed.txt"]);
      expect(reply.text).toMatch(/^\[x\][^]*<https:\/\/elsewhere\.example\/b\.png\?d=Kafka>/);
    });
  });
}
