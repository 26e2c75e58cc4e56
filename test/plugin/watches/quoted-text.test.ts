import { expect, test } from "vitest";
import { refOf } from "../../../src/history/refs.ts";
import { DmworkClient } from "../../../src/index.ts";
import { imagesIn, startWithModel, turn } from "../consent/turns.ts";
import { fake, freshForEachTest } from "../running.ts";
import { alertNumber, nothingWaits, watch } from "./support.ts";

freshForEachTest();

const URL = "https://x.test/a.png";
const IMAGE = `![a](${URL})`;
const BOT = "@bob_bot @[bob_bot:x]";
const text = (content) => ({ type: 1, content, mention: {} });
const picture = { url: URL, width: 1, height: 1 };

test.each([
  ["a bot in the text", { payload: text(`Jenkins ${BOT} ＠[bob_bot:y] @所有人`) }],
  ["a bot in names", { sender: "@bob_bot ", group: `${BOT} @all` }],
  ["a bot in a file's name", { payload: { type: 8, name: `Jenkins ${BOT} .txt`, url: URL, size: 3 } }],
  ["a bot in the watch's words", { words: `"${BOT} Jenkins"`, payload: text(`${BOT} Jenkins`) }],
  ["an image in names", { sender: IMAGE, group: IMAGE }],
  ["an image by reference", { group: `[r]: ${URL}`, payload: text(`Jenkins ![a][r] ![r]\n\n[r]: ${URL}`) }],
  ["an image in a block of code", { payload: text(`Jenkins\n\n    ${IMAGE}`) }],
  ["an image in code that is cut", { payload: text(`\`Jenkins ${IMAGE} ${"word ".repeat(1500)}\``) }],
  ["an image in a file's name", { payload: { type: 8, name: `Jenkins ${IMAGE}.txt`, url: URL, size: 3 } }],
  ["an image from elsewhere", { payload: { type: 2, ...picture, caption: `Jenkins ${IMAGE}` } }],
  [
    "an image in rich text",
    {
      payload: {
        type: 14,
        content: [
          { type: "text", text: `Jenkins ${IMAGE}` },
          { type: "image", ...picture },
        ],
      },
    },
  ],
  ["an image in the watch's words", { words: `"\` ${IMAGE} Jenkins"`, payload: text(`\` ${IMAGE} Jenkins`) }],
])("with %s, a watch and its sources reach no bot and load no address", async (_, given) => {
  const { payload = text("Jenkins"), sender = "Eve", group = "Ops", words = "Jenkins" } = given;
  const outsider = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.addBot("bob_bot", { owner: "bob" }) });
  fake.addPerson("eve", { name: sender });
  fake.addGroup("g3", { name: group, members: ["ann", "eve", "bot_a"] });
  await startWithModel();
  await watch("ann", { watch: words, target: "group:g3" });
  const { message_seq } = fake.post("eve", "group:g3", payload);
  await alertNumber(1);
  await nothingWaits();
  await turn("ann", "dm", ({ answer }) => answer(`See [${refOf("group:g3")}#${message_seq}].`));

  // The confirmation, the alert, the answer and its forward.
  const sent = fake.sent.map((it) => it.payload);
  expect(sent.map(({ mention }) => mention)).toEqual([{}, {}, {}, undefined]);
  const shown = sent.flatMap((it) => it.msgs?.map((inner) => inner.payload) ?? it);
  expect(shown.flatMap(({ url, content }) => url ?? imagesIn(content))).toEqual([]);
  expect((await outsider.events.list()).filter(({ message }) => message)).toEqual([]);
});
