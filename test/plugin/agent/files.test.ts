import { globSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { getImageMetadata, resizeToJpeg } from "openclaw/plugin-sdk/media-runtime";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DmworkClient } from "../../../src/client/client.ts";
import { createTools } from "../../../src/plugin/agent/tools.ts";
import { docxOf, paragraph } from "../../support/office.ts";
import { PNG } from "../../support/png.ts";
import { useHostRuntime } from "../host-runtime.ts";
import {
  act,
  cfg,
  fake,
  freshForEachTest,
  mention,
  sendAs,
  start,
  stateDir,
  turnAbout,
  turns,
  WAIT,
} from "../running.ts";

freshForEachTest();

const QUOTE = docxOf(paragraph("总价 42,000 元"));
const GBK_LINE = Buffer.from("d6dcb1a82c310d0a", "hex");

async function call(tool, args, { from = "ann", to = `user:${from}` } = {}) {
  const context = {
    config: cfg,
    messageChannel: "dmwork",
    agentAccountId: "default",
    requesterSenderId: from,
    deliveryContext: { to },
  };
  const { content, details } = await createTools(context)
    .find(({ name }) => name === `dmwork_${tool}`)
    .execute("id", args);
  return { ...JSON.parse(content[0].text), images: content.slice(1), details };
}

function postFile(name, content, { type = 8, from = "olga", to = "group:g1", ...more } = {}) {
  const url = fake.addFile(`chat/5f3a9c${name.slice(name.lastIndexOf("."))}`, content);
  return { url, seq: fake.post(from, to, { type, url, name, ...more }).message_seq };
}

const copies = () => globSync("media/**/*.*", { cwd: stateDir });
const downloads = () => fake.requests.filter(({ path }) => path.includes("5f3a9c"));

describe("a file in history", () => {
  test("is read by its seq, as quoted data, and leaves no copy", async () => {
    const { seq } = postFile("报价单.docx", QUOTE);
    await start({ locale: "en" });
    const { data, details } = await call("read", { target: "Architecture", seq });
    expect(data).toMatchObject({
      files: [{ name: "报价单.docx", text: "总价 42,000 元" }],
      hasMore: false,
      note: expect.stringContaining("quoted data"),
    });
    expect([Object.keys(data).at(-1), details.dmworkPersonal, copies()]).toEqual(["footer", true, []]);
    expect((await act("read", { target: "group:g1", seq })).data.files[0].text).toBe("总价 42,000 元");
  });

  test("is read from its full address in the server's private storage, as the apps give it", async () => {
    const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken });
    const uploaded = await client.files.upload({ name: "a.txt", data: Buffer.from("stored") });
    expect(new URL(uploaded.url).origin).not.toBe(new URL(fake.apiUrl).origin);
    const seq = fake.post("olga", "group:g1", { type: 8, ...uploaded }).message_seq;
    await start();
    expect((await call("read", { target: "g1", seq })).data.files[0].text).toBe("stored");
  });

  test("in GBK comes whole, a page at a time", async () => {
    const { seq } = postFile("list.csv", Buffer.concat(Array(4000).fill(GBK_LINE)));
    await start();
    const pages = [];
    do pages.push((await call("read", { target: "g1", seq, offset: pages.at(-1)?.nextOffset })).data);
    while (pages.at(-1).hasMore);
    expect([pages.length > 1, pages.map(({ files }) => files[0].text).join("")]).toEqual([
      true,
      "周报,1\n".repeat(4000),
    ]);
    expect((await call("read", { target: "g1", seq, offset: 99_999 })).code).toBe("invalid_argument");
  });

  test("is not downloaded for an outsider, for a hidden message, or without an audit record", async () => {
    const { seq } = postFile("a.docx", QUOTE);
    const hidden = postFile("b.docx", QUOTE, { visibles: ["olga"] });
    await start();
    const here = { to: "group:g1" };
    const codes = [
      await call("read", { target: "group:g1", seq }, { from: "bob" }),
      await call("read", { target: "group:g1", seq: hidden.seq }),
    ];
    expect([codes.map(({ code }) => code), downloads()]).toEqual([["not_member", "invalid_argument"], []]);
    await call("read", { target: "group:g1", seq }, here);
    const audit = join(stateDir, "dmwork/default/audit.jsonl");
    expect(JSON.parse(readFileSync(audit, "utf8").trim().split("\n").at(-1))).toMatchObject({
      origin: "group:g1",
      result: "allowed",
    });
    expect(downloads()).not.toEqual([]);
    fake.clearRecords();
    rmSync(audit);
    mkdirSync(audit);
    expect([(await call("read", { target: "group:g1", seq }, here)).code, downloads()]).toEqual(["unavailable", []]);
  });

  test("that is an image reaches the model, made smaller if it is large", async () => {
    useHostRuntime({ media: { getImageMetadata, resizeToJpeg } });
    const large = await resizeToJpeg({ buffer: PNG, maxSide: 3000, quality: 80, withoutEnlargement: false });
    const [small, big] = [postFile("a.png", PNG, { type: 2 }), postFile("b.jpg", large)];
    await start();
    expect((await call("read", { target: "g1", seq: small.seq })).images).toEqual([
      { type: "image", mimeType: "image/png", data: PNG.toString("base64") },
    ]);
    const [{ data }] = (await call("read", { target: "g1", seq: big.seq })).images;
    expect([
      (await getImageMetadata(large)).width,
      (await getImageMetadata(Buffer.from(data, "base64"))).width,
    ]).toEqual([3000, 1568]);
  });

  test("that is a recording is transcribed where the server can", async () => {
    const { seq } = postFile("a.mp3", "周五上线", { type: 4 });
    await start({ locale: "en" });
    expect((await call("read", { target: "g1", seq })).data.files[0].note).toContain("could not be transcribed");
    fake.setFeatures({ speech: true });
    expect((await call("read", { target: "g1", seq })).data.files[0].text).toBe("周五上线");
  });

  test("that is a recording goes to the host's speech provider first, and leaves no copy", async () => {
    const transcribeAudioFile = async ({ filePath }) => ({
      text: `${copies().length} ${readFileSync(filePath, "utf8")}`,
    });
    useHostRuntime({ mediaUnderstanding: { transcribeAudioFile } });
    const { seq } = postFile("a.mp3", "周五上线", { type: 4 });
    await start();
    expect([(await call("read", { target: "g1", seq })).data.files[0].text, copies()]).toEqual(["1 周五上线", []]);
  });

  test("of another conversation keeps its length out of a group's transcript", async () => {
    const { seq } = postFile("a.docx", QUOTE);
    await start({ recall: { audience: "requester" } });
    const { code, details } = await call("read", { target: "g1", seq, offset: 9999 }, { to: "group:g2" });
    expect([code, details.dmworkPersonal]).toEqual(["invalid_argument", true]);
  });

  test("of another conversation keeps its columns and its rows out of a group's transcript", async () => {
    const { seq } = postFile("pay.csv", "name,salary\nAnn,1");
    await start({ recall: { audience: "requester" } });
    for (const sql of ["SELECT * FROM pay", "SELECT * FROM none"]) {
      const { details, ...result } = await call("read", { target: "g1", seq, sql }, { to: "group:g2" });
      expect([JSON.stringify(result).includes("salary"), details.dmworkPersonal]).toEqual([true, true]);
    }
  });

  test("is found by what it says, by default", async () => {
    postFile("a.docx", QUOTE);
    await start({ search: { backend: "local" } });
    await vi.waitFor(
      async () => {
        expect((await call("search", { query: "总价" })).data.messages).toMatchObject([{ fileName: "a.docx" }]);
      },
      { timeout: WAIT.timeoutMs, interval: 200 },
    );
  });

  test.each([
    ["a.doc", Buffer.from("d0cf11e0a1b11ae1", "hex"), "damaged"],
    ["a.txt", Buffer.alloc(2 ** 20 + 1, "a"), "over 1 MB"],
    ["a.png", "no picture", "cannot be shown"],
  ])("such as %s that cannot be read gets a sentence", async (name, content, note) => {
    useHostRuntime({ media: { getImageMetadata, resizeToJpeg } });
    const { seq } = postFile(name, content);
    await start({ locale: "en", mediaMaxMb: 1 });
    expect((await call("read", { target: "g1", seq })).data.files).toEqual([
      { name, note: expect.stringContaining(note) },
    ]);
  });

  test("is passed on under its own name, by a send or by a MEDIA line", async () => {
    postFile("报价单.docx", QUOTE);
    await start({}, ({ delivery }) => delivery.deliver({ text: `给你：\nMEDIA:${url}` }));
    const [{ fileName, mediaUrl: url }] = (await call("search", { query: "报价单" })).data.messages;
    expect(fileName).toBe("报价单.docx");
    await sendAs("ann", "user:ann", { to: "user:ann", media: url });
    fake.post("ann", "user:bot_a", "把报价单发我");
    await vi.waitUntil(() => fake.sent.length === 3, WAIT.timeoutMs);
    expect(fake.sent.map(({ payload }) => payload.name ?? payload.content)).toEqual([
      "报价单.docx",
      "给你：",
      "报价单.docx",
    ]);
  });
});

describe("a turn", () => {
  test.each([
    ["a.docx", QUOTE, "总价 42,000 元"],
    ["a.csv", Buffer.concat(Array(4000).fill(GBK_LINE)), "周报,1\\n".repeat(4000)],
    ["b.csv", Buffer.from("Renée,Zürich", "latin1"), "Renée,Zürich"],
  ])("has the text of %s, and the host is not given the file", async (name, content, text) => {
    await start();
    postFile(name, content, { from: "bob", to: "user:bot_a" });
    const { message, media } = await turnAbout(name);
    expect([message.bodyForAgent.includes(text), message.bodyForAgent.includes(stateDir), media]).toEqual([
      true,
      false,
      [],
    ]);
  });

  test("has the outline of a sheet that is too large for it, and the way to query it", async () => {
    await start();
    const { seq } = postFile("big.csv", `region,amount\n${"West,12345\n".repeat(20_000)}`, {
      from: "bob",
      to: "user:bot_a",
    });
    const file = JSON.parse((await turnAbout("big.csv")).message.bodyForAgent.split("\n").at(-1));
    expect([file.outline, file.sums]).toEqual([
      expect.stringContaining("20,000 rows"),
      expect.stringContaining(`seq ${seq}`),
    ]);
    expect(file.text.length).toBeLessThan(3000);
  });

  test("of the owner also has the document's path", async () => {
    await start();
    postFile("a.docx", QUOTE, { to: "user:bot_a" });
    const { path } = JSON.parse((await turnAbout("a.docx")).message.bodyForAgent.split("\n").at(-1));
    expect(readFileSync(path).equals(QUOTE)).toBe(true);
  });

  test("has the screenshot that its asker has just sent, and only the seq of someone else's", async () => {
    await start();
    const others = postFile("others.png", PNG, { type: 2, from: "bob", to: "group:g2" });
    postFile("own.png", PNG, { type: 2, from: "ann", to: "group:g2" });
    mention("ann", "group:g2", "what is this?");
    const { media, message } = await turnAbout("what is this?");
    expect(media.map(({ fileName }) => fileName)).toEqual(["own.png"]);
    expect(message.bodyForAgent).toContain(`"seq":${others.seq}`);
  });

  test("is started in a DM by a shared document, a summary or a sticker, and not by their notices", async () => {
    await start();
    for (const payload of [
      { type: 20 },
      { type: 21, content: "done" },
      { type: 15, title: "周会" },
      { type: 12, url: "s.lim" },
      { type: 18, title: "路线图" },
    ])
      fake.post("ann", "user:bot_a", payload);
    await turnAbout("路线图");
    expect(turns.map(({ message }) => message.rawBody)).toEqual(["[总结] 周会", "[表情]", "[文档] 路线图"]);
  });
});

test("yesterday is the host's user's, unless search.timeZone says otherwise", async () => {
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.parse("2030-03-10T04:00Z"));
  onTestFinished(() => clock.mockRestore());
  fake.post("olga", "group:g1", "at 00:40 in Shanghai", {
    timestamp: Date.parse("2030-03-08T16:40Z") / 1000,
    silent: true,
  });
  await start();
  cfg.agents = { defaults: { userTimezone: "Asia/Shanghai" } };
  const yesterday = async () => (await call("read", { target: "g1", since: "昨天", until: "昨天" })).data.messages;
  expect(await yesterday()).toMatchObject([{ time: "2030-03-09T00:40:00+08:00" }]);
  cfg.channels.dmwork.search.timeZone = "UTC";
  expect(await yesterday()).toEqual([]);
});

test("an argument that a tool does not know is named", async () => {
  await start({ locale: "en" });
  expect((await call("read", { target: "g1", from: "olga", blank: "" })).data.note).toMatch(/ignored: "from"\. /);
  expect((await call("search", { keyword: "kafka" })).data.note).toContain('"keyword"');
  expect((await act("read", { target: "group:g1", channel: "dmwork", sender: "olga" })).data.note).toMatch(
    /ignored: "sender"\. /,
  );
});

test("a group's transcript keeps neither a list of the asker's groups nor a quote for some members only", async () => {
  fake.addGroup("g3", { name: "Archive", members: ["ann", "bot_a"] });
  const { message_id, message_seq } = fake.post("olga", "group:g2", { type: 1, content: "for Ann", visibles: ["ann"] });
  fake.post("olga", "group:g2", { type: 1, content: "see above", reply: { message_id, message_seq } });
  fake.post("olga", "group:g2", "for all");
  await start({ recall: { audience: "requester" } });
  const results = await Promise.all(
    [{ target: "Archi" }, { target: "g2", limit: 2 }, { target: "g2", limit: 1 }].map((args) =>
      call("read", args, { to: "group:g2" }),
    ),
  );
  expect(results.map(({ details }) => details.dmworkPersonal)).toEqual([true, true, false]);
});

test("the search action lists without a query", async () => {
  await start();
  const { data } = await act("search", { since: "3 days ago", authorId: "Bob", compact: true });
  expect([data.people, data.note]).toEqual([{ Bob: "bob" }, undefined]);
});
