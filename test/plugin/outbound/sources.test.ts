import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { eventually } from "../../../harness/loopback.ts";
import { refOf } from "../../../src/history/refs.ts";
import { createTools } from "../../../src/plugin/agent/tools.ts";
import { outbound } from "../../../src/plugin/outbound/adapter.ts";
import { digest } from "../../../src/plugin/state.ts";
import { audit, nextQuestion, questions, quoting, sentTo, startWithModel, turn, whenAsked } from "../consent/turns.ts";
import {
  act,
  cfg,
  fake,
  freshForEachTest,
  mention,
  restartAs,
  said,
  stateDir,
  stop,
  WAIT,
  withSecondBot,
} from "../running.ts";
import { plant, store } from "../schedules/support.ts";

freshForEachTest();

/** Olga's "Decided: we use Kafka" in Architecture. */
const KAFKA = `[${refOf("group:g1")}#5]`;
const ANSWER = `Kafka ${KAFKA}.`;
const CITED = expect.stringMatching(
  /^Kafka \[1\]\.\n\nSources:\n\[1\] Olga · Architecture · \d{4}-\d\d-\d\d \d\d:\d\d$/,
);
const NAMED = 'what did "Architecture" decide?';

const readAndAnswer = async ({ read, answer }) => read({ target: "group:g1" }).then(() => answer(ANSWER));
const answerOnly = ({ answer }) => answer(ANSWER);
const shown = () => said().map(({ text, payload }) => text ?? payload.msgs.map((it) => it.payload.content));
const ORIGINALS = ["Decided: we use Kafka, and ship on Friday."];

describe("in a DM", () => {
  test.each([
    ["forward", [CITED, ORIGINALS]],
    ["text", [CITED]],
    ["off", ["Kafka."]],
  ])("sources: %j", async (sources, messages) => {
    await startWithModel({ sources });
    await turn("ann", "dm", readAndAnswer);
    expect(shown()).toEqual(messages);
    const context = { config: cfg, messageChannel: "dmwork", agentAccountId: "default", requesterSenderId: "ann" };
    expect(createTools(context)[1].description.includes("[ref#seq]")).toBe(sources !== "off");
    expect(audit().includes("cite ann g1 allowed")).toBe(sources !== "off");
  });

  test("a later turn can cite what the session has read, also after a restart, until it is reset", async () => {
    await startWithModel();
    await turn("ann", "dm", ({ read }) => read({ target: "group:g1" }));
    await stop();
    await startWithModel({ sources: "text" });
    await turn("olga", "dm", answerOnly);
    await turn("ann", "dm", answerOnly);
    const reset = whenAsked("/new", async () => undefined);
    fake.post("ann", "user:bot_a", "/new");
    await reset;
    await turn("ann", "dm", answerOnly);
    expect(shown()).toEqual(["Kafka.", CITED, "Kafka."]);
  });

  test("a stored list of version 1 opens", async () => {
    const folder = join(stateDir, "dmwork/default/shown");
    mkdirSync(folder, { recursive: true });
    copyFileSync("test/samples/shown-v1.json", join(folder, `${digest("agent:main:dmwork:default:direct:ann")}.json`));
    await startWithModel({ sources: "text" });
    await turn("ann", "dm", answerOnly);
    expect(shown()).toEqual([CITED]);
  });

  test("a forward that fails leaves the answer standing", async () => {
    await startWithModel();
    fake.fault(
      "sendMessage",
      { kind: "refuse", code: "request_invalid" },
      { when: ({ body }) => body.payload.type === 11 },
    );
    await turn("ann", "dm", readAndAnswer);
    expect(shown()).toEqual([CITED]);
  });

  test("a digest has its sources too", async () => {
    await plant({ prompt: "Sum up." });
    const starting = startWithModel();
    await Promise.all([whenAsked("Sum up.", readAndAnswer), starting]);
    await eventually("the run to end", () => store().all().length === 0, WAIT.timeoutMs);
    expect(shown()).toEqual([CITED, ORIGINALS]);
  });

  test("a card's words share the answer's numbers", async () => {
    await restartAs({ features: { cards: true } });
    await startWithModel({ sources: "text" });
    await turn("ann", "dm", async ({ read, answer }) => {
      await read({ target: "group:g1" });
      await answer({ text: ANSWER, presentation: { blocks: [{ type: "text", text: `Friday ${KAFKA}` }] } });
    });
    expect(sentTo("user:ann")).toEqual([CITED, "Friday [1]"]);
  });
});

describe("in a group", () => {
  test("the lines end the answer, and nothing follows that could fold it", async () => {
    await startWithModel();
    await turn("ann", "group:g2", readAndAnswer, NAMED);
    expect([shown(), fake.seenBy("bob", "group:g2").at(-1).text]).toEqual([[CITED], CITED]);
  });

  test("a long answer keeps its sources in sight", async () => {
    await startWithModel({ textChunkLimit: 200 });
    await turn("ann", "group:g1", async ({ read, answer }) => {
      await read({ target: "group:g1" });
      await answer(`${"word ".repeat(36)}${KAFKA}`);
    });
    const seen = fake.seenBy("olga", "group:g1").slice(-3);
    expect(seen.map(({ text }) => text.slice(-8))).toEqual([
      "word [1]",
      "nn (2/2)",
      expect.stringMatching(/\d\d:\d\d$/),
    ]);
  });

  test("a source needs her yes in the turn that names it, and a citation never asks for one", async () => {
    await startWithModel();
    const first = turn("ann", "group:g2", readAndAnswer);
    quoting("ann", await nextQuestion(), "yes");
    await first;
    for (const person of ["ann", "olga", "bob"]) await turn(person, "group:g2", answerOnly);
    expect([sentTo("group:g2").filter((it) => it.startsWith("Kafka")), questions().length]).toEqual([
      [CITED, "Kafka.", "Kafka.", "Kafka."],
      1,
    ]);
  });

  test("what one member searched privately is not the next one's to cite, unless it was posted", async () => {
    await startWithModel();
    await turn("ann", "group:g1", ({ search }) => search({ query: "Kafka" }));
    await turn("olga", "group:g1", answerOnly);
    await turn("ann", "group:g1", async ({ search, answer }) => search({ query: "Kafka" }).then(() => answer(ANSWER)));
    await turn("olga", "group:g1", answerOnly);
    expect(shown()).toEqual(["Kafka.", CITED, CITED]);
  });

  test("with two bots in one session, /new through one ends what the other may cite", async () => {
    const settings = withSecondBot();
    fake.addMember("g1", "bot_b");
    await startWithModel(settings);
    await turn("ann", "group:g1", readAndAnswer);
    await turn("ann", "group:g1", answerOnly);
    const reset = whenAsked("/new", async () => undefined);
    mention("olga", "group:g1", "/new", "bot_b");
    await reset;
    await turn("ann", "group:g1", answerOnly);
    expect(shown()).toEqual([CITED, CITED, "Kafka."]);
  });

  test("a digest cites the groups that its maker confirmed", async () => {
    await plant({ prompt: "Sum up.", target: "group:g2", sources: ["group:g1"] });
    const starting = startWithModel();
    await Promise.all([whenAsked("Sum up.", readAndAnswer), starting]);
    expect(shown()).toEqual([expect.stringMatching(/^@Ann Kafka \[1\]\.\n\nSources:\n\[1\] Olga · Architecture/)]);
  });
});

describe("a send", () => {
  test("to her own DM has sources, and one to other people has none", async () => {
    await startWithModel({ confirmActions: false, recall: { audience: "requester" } });
    await turn("ann", "group:g1", async ({ read, send }) => {
      await read({ target: "group:g1" });
      for (const to of ["user:ann", "group:g1____t7", "group:g2"]) await send({ to, message: ANSWER });
    });
    expect(shown()).toEqual([CITED, ORIGINALS, CITED, "Kafka."]);
  });

  test("of a file leaves no pointer in it, and neither does a reminder", async () => {
    await startWithModel();
    await turn("ann", "dm", ({ send }) => send({ to: "user:ann", fileText: ANSWER, filename: "notes.md" }));
    expect(await (await fetch(fake.sent[0].payload.url)).text()).toBe("Kafka.");
    const made = await turn("ann", "dm", ({ schedule }) =>
      schedule({ action: "create", at: "in 1 day", text: ANSWER }),
    );
    expect(made.data.text).toBe("Kafka.");
  });

  test("by the host has no session and loses its citations, and the operator's words stay as typed", async () => {
    await startWithModel();
    await turn("ann", "dm", ({ read }) => read({ target: "group:g1" }));
    await outbound.sendText({ cfg, to: "user:ann", text: ANSWER });
    await act("send", { to: "user:ann", message: ANSWER });
    expect(shown()).toEqual(["Kafka.", ANSWER]);
  });
});
