import fc from "fast-check";
import { expect, test } from "vitest";
import { Keyword } from "../../src/testing/search/keyword.ts";
import { start } from "./support.ts";

const G1 = { channel_id: "g1", channel_type: 2 };

async function startSearch() {
  const { fake, call } = await start({ features: { search: "on" }, rateLimits: false });
  return { fake, search: async (id, body) => (await call(id, { body })).json };
}

const places = ({ data }) => data.map((hit) => (hit.message ?? hit.file ?? hit).channel_id);

test("a global search sees what the bot sees, and no more", async () => {
  const { fake, search } = await startSearch();
  fake.addGroup("board", { members: ["olga"] });
  for (const to of ["group:board", "user:ann", "user:bot_a", "group:g1____t7"]) fake.post("olga", to, "部署方案");
  fake.post("zed", "user:bot_a", "部署方案");
  const keyword = "部署方案";
  expect(places(await search("searchGlobalMessages", { keyword }))).toEqual(["g1____t7", "olga", "g2", "g1"]);
  fake.removeMember("g1", "bot_a");
  expect(places(await search("searchGlobalMessages", { keyword }))).toEqual(["olga", "g2"]);
});

test.each([
  ["a group that does not exist", "nowhere", 2, "internal", 500],
  ["a thread of such a group", "nowhere____t7", 5, "not_found", 404],
  ["a thread that does not exist", "g1____t8", 5, "not_found", 404],
  ["a group without the bot", "board", 2, "not_found", 404],
])("a search of %s is refused", async (_, channel_id, channel_type, code, http_status) => {
  const { fake, search } = await startSearch();
  fake.addGroup("board", { members: ["olga"] });
  expect(await search("searchMessages", { channel_id, channel_type, keyword: "kafka" })).toMatchObject({
    status: 400,
    error: { code: `err.server.messages_search.${code}`, http_status },
  });
});

test.each([
  [{ member_uids: ["bob"] }, ["g2"]],
  [{ channel_ids: [G1] }, ["g1"]],
  [{ channel_types: [1] }, []],
  [{ sender_ids: ["olga"] }, []],
  [{ sent_at_to: "2020-01-01" }, []],
])("the filter %j narrows it", async (filters, expected) => {
  const { search } = await startSearch();
  expect(places(await search("searchGlobalMessages", { keyword: "部署", filters }))).toEqual(expected);
});

test.each(["time_desc", "time_asc", "relevance"])(
  "pages by %s give each hit once, though more arrive",
  async (sort) => {
    const { fake, search } = await startSearch();
    const ids = Array.from({ length: 7 }, () => fake.post("ann", "group:g1", "needle").message_id);
    const seen = [];
    let cursor = "";
    do {
      const { data, pagination } = await search("searchMessages", {
        ...G1,
        keyword: "needle",
        sort,
        page_size: 3,
        cursor,
      });
      seen.push(...data.map((hit) => hit.message_id));
      cursor = pagination.next_cursor;
      if (sort !== "time_asc") fake.post("ann", "group:g1", "a newer needle");
    } while (cursor);
    expect(seen).toEqual(sort === "time_asc" ? ids : ids.toReversed());
  },
);

test("files, media, forwards and rich text each reach their routes", async () => {
  const { fake, search } = await startSearch();
  const post = (payload) => fake.post("ann", "group:g1", payload).message_id;
  post({ type: 8, url: "a", name: "Budget.PDF", size: 10 });
  const picture = post({ type: 2, url: "b", width: 1, height: 1 });
  post({ type: 11, msgs: [{ payload: { type: 1, content: "the budget" } }] });
  post({ type: 14, content: [{ type: "text", text: "budget" }] });
  const keyword = "budget";
  expect(
    (await search("searchAll", { ...G1, keyword })).data.map((hit) => hit.message?.message_kind ?? hit.result_type),
  ).toEqual(["text", "forward", "file"]);
  expect((await search("searchFiles", G1)).data).toMatchObject([{ file_name: "Budget.PDF", file_ext: "PDF" }]);
  expect((await search("searchGlobalFiles", { filters: { file_size_min: 11 } })).data).toEqual([]);
  expect((await search("searchMedia", G1)).data).toMatchObject([{ media_kind: "image", message_id: picture }]);
  expect((await search("searchGlobalGroups", { keyword })).data.groups).toMatchObject([
    { group_name: "Architecture", match_count: 3 },
  ]);
  expect(await search("searchAround", { ...G1, anchor_message_id: picture, page_size: 1 })).toMatchObject({
    before: [{ snippet: "Budget.PDF" }],
    after: [{ message_kind: "forward" }],
    has_more_before: true,
    has_more_after: true,
  });
});

test("a search of a deleted thread is refused", async () => {
  const { fake, search } = await startSearch();
  fake.deleteThread("g1____t7");
  const { error } = await search("searchMessages", { channel_id: "g1____t7", channel_type: 5, keyword: "kafka" });
  expect(error.code).toBe("err.server.messages_search.not_found");
});

test("a sort by relevance is newest first, and the score only orders one second's hits", async () => {
  const { fake, search } = await startSearch();
  const post = (text, seconds) =>
    fake.post("ann", "group:g1", text, { timestamp: new Date(seconds * 1000) }).message_id;
  const [strong, weak, newest] = [post("red apple", 1.8e9), post("red", 1.8e9), post("apple", 1.8e9 + 1)];
  const { data } = await search("searchMessages", { ...G1, keyword: "red apple", sort: "relevance" });
  expect(data.map((hit) => hit.message_id)).toEqual([newest, strong, weak]);
});

const forward = (...payloads) => ({ type: 11, msgs: payloads.map((payload) => ({ payload })) });
const NEEDLE = { type: 1, content: "needle" };

test.each([
  ["a file's caption", { type: 8, url: "a", name: "a.pdf", caption: "needle" }, 1],
  ["a forwarded file's caption", forward({ type: 8, url: "a", caption: "needle" }), 1],
  ["a forwarded picture's caption", forward({ type: 2, url: "a", caption: "needle" }), 1],
  ["a picture's name in rich text", { type: 14, content: [{ type: "image", url: "a", name: "needle.png" }] }, 1],
  ["a message for the bot", { ...NEEDLE, visibles: ["bot_a"] }, 1],
  ["a picture's caption", { type: 2, url: "a", caption: "needle" }, 0],
  ["a video file's name", { type: 8, url: "a", name: "needle.mp4" }, 0],
  ["a TypeScript file's name", { type: 8, url: "a", name: "needle.ts" }, 0],
  ["a forward in a forward", forward(forward(NEEDLE)), 0],
  ["a shared document's title", { type: 18, title: "needle" }, 0],
  ["a message with empty visibles", { ...NEEDLE, visibles: [] }, 0],
  ["a message with null visibles", { ...NEEDLE, visibles: null }, 0],
])("a word in %s, %j, has %i hits", async (_, payload, count) => {
  const { fake, search } = await startSearch();
  fake.post("ann", "group:g1", payload);
  expect((await search("searchAll", { ...G1, keyword: "needle" })).data).toHaveLength(count);
});

test("a forward's hit lists its messages, and its snippet is from the one that fits best", async () => {
  const { fake, search } = await startSearch();
  const first = { message_id: "1", from_uid: "bob", timestamp: 1_797_700_000, payload: { type: 1, content: "one" } };
  fake.post("ann", "group:g1", { type: 11, msgs: [first, { payload: { type: 1, content: "two three" } }] });
  const { data } = await search("searchMessages", { ...G1, keyword: "one two three four" });
  expect(data).toMatchObject([
    {
      snippet: "<mark>two</mark> <mark>three</mark>",
      inner_messages: [
        { message_id: "1", type: 1, search_text: "one", sender_id: "bob", sent_at: "2026-12-19T17:06:40Z" },
        { message_id: "0", search_text: "two three" },
      ],
    },
  ]);
});

test("media are also video files and each picture in a rich text, across pages", async () => {
  const { fake, search } = await startSearch();
  fake.post("ann", "group:g1", { type: 8, url: "a", name: "demo.mp4" });
  fake.post("ann", "group:g1", { type: 5, url: "b", cover: "c", second: 3 });
  fake.post("ann", "group:g1", { type: 14, content: ["d", "e"].map((url) => ({ type: "image", url })) });
  const { data, pagination } = await search("searchMedia", { ...G1, page_size: 1 });
  const rest = await search("searchMedia", { ...G1, cursor: pagination.next_cursor });
  expect([...data, ...rest.data]).toMatchObject([
    { media_kind: "image", thumb_url: "e" },
    { media_kind: "image", thumb_url: "d" },
    { media_kind: "video", video_url: "b", thumb_url: "c", duration_ms: 3000 },
    { media_kind: "video", video_url: "a" },
  ]);
  expect((await search("searchFiles", G1)).data).toEqual([]);
});

test("the filter by extension reads only a lower-case extension field", async () => {
  const { fake, search } = await startSearch();
  for (const file of [{ name: "a.pdf" }, { name: "b.PDF", extension: "PDF" }, { name: "c.pdf", extension: "pdf" }]) {
    fake.post("ann", "group:g1", { type: 8, url: "a", ...file });
  }
  const { data } = await search("searchGlobalFiles", { filters: { file_exts: ["PDF"] } });
  expect(data).toMatchObject([{ file_name: "c.pdf" }]);
});

test("the messages around one include kinds that have no text, but no notices", async () => {
  const { fake, search } = await startSearch();
  const post = (payload) => fake.post("ann", "group:g1", payload).message_id;
  const voice = post({ type: 4, url: "a" });
  post({ type: 1002, content: "joined" });
  const shared = post({ type: 18, title: "plan" });
  const { anchor, after } = await search("searchAround", { ...G1, anchor_message_id: voice });
  expect(anchor).not.toHaveProperty("snippet");
  expect(after).toMatchObject([{ message_id: shared, message_kind: "text" }]);
});

test("each conversation previews up to 20 hits", async () => {
  const { fake, search } = await startSearch();
  for (let count = 0; count < 25; count++) fake.post("ann", "group:g1", "needle");
  fake.post("bob", "group:g2", "needle");
  const { groups } = (await search("searchGlobalGroups", { keyword: "needle" })).data;
  expect(groups.map(({ match_count, preview }) => [match_count, preview.length])).toEqual([
    [1, 1],
    [25, 20],
  ]);
});

const finds = (keyword, text) => new Keyword(keyword).score(text) > 0;

test.each([
  ["KAFKA", "用kafka吧"],
  ["方案", "部署方案已经定了"],
  ["研究生", "研究生命的起源"],
  ["猫", "我家的猫很可爱"],
  ["的", "我家的猫很可爱"],
  ["c++", "I like c++ a lot"],
  ["c", "I like c++ a lot"],
  ["v1.2.3", "release v1.2.3 is out"],
  ["1.2.3", "We shipped v1.2.3."],
  ["iphone", "iPhone15发布会"],
  ["service", "see foo_bar and user-service"],
  ["1,000", "price is 1,000 or 3.14"],
  ["don't", "don’t push yet"],
  ["caf", "Meet at the café"],
  ["500 元", "花了500元"],
  ["3个人", "一共3个人"],
  ["redis", "ｒｅｄｉｓ缓存"],
  ["ＡＰＩ", "the API gateway"],
  ["にち", "こんにちは世界"],
  ["🚀", "ship it 🚀"],
])("the keyword %s finds %s", (keyword, text) => {
  expect(finds(keyword, text)).toBe(true);
});

test.each([
  ["kafk", "kafka"],
  ["deploy", "We deployed it"],
  ["猫", "熊猫很可爱"],
  ["署方", "部署方案已经定了"],
  ["数据库", "數據庫遷移方案"],
  ["IT", "IT department will call"],
  ["to be or not to be", "to be or not to be"],
  ["c++", "plan c works"],
  ["v1.2.3", "We shipped v1.2.3."],
  ["v1 2 3", "release v1.2.3 is out"],
  ["k8s", "my-k8s-cluster is up"],
  ["café", "Meet at the cafe"],
  ["500元", "花了500元"],
  ["2026年", "2026年1月31日发布"],
  ["api", "ＡＰＩ　ｇａｔｅｗａｙ"],
  ["ＡＰＩ", "ＡＰＩ　ｇａｔｅｗａｙ"],
  ["Привет", "Привет мир"],
  ["สวัสดี", "สวัสดีครับ"],
  ["!!!", "!!!"],
])("the keyword %s misses %s", (keyword, text) => {
  expect(finds(keyword, text)).toBe(false);
});

test.each([
  ["alpha bravo", "alpha", true],
  ["alpha bravo charlie", "alpha", false],
  ["alpha bravo charlie", "alpha bravo", true],
  ["alpha bravo charlie delta", "alpha bravo", false],
  ["alpha bravo charlie delta echo", "alpha bravo charlie", true],
  ["alpha alpha bravo", "alpha", true],
  ["alpha alpha bravo", "bravo", false],
  ["alpha alpha bravo bravo", "alpha", false],
  ["the alpha of a bravo", "alpha", true],
  ["alpha 的 了 bravo", "alpha", true],
  ['"alpha bravo"', "bravo", true],
  ["alpha OR bravo OR charlie", "alpha", false],
])("three quarters of the tokens of %s, without stop words, are in %s: %s", (keyword, text, expected) => {
  expect(finds(keyword, text)).toBe(expected);
});

test("without a keyword, a snippet is the first 120 characters", () => {
  expect(new Keyword("").snippet("长".repeat(121))).toBe(`${"长".repeat(120)}…`);
});

test("a snippet marks the words and escapes nothing", () => {
  expect(new Keyword("budget").snippet("the <budget> & co")).toBe("the <<mark>budget</mark>> & co");
});

test("whatever the keyword, a snippet without its marks is a part of the text", () => {
  const words = fc.oneof(fc.string(), fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(words, words, (keyword, rest) => {
      const text = `${rest} ${keyword}`;
      expect(text).toContain(new Keyword(keyword).snippet(text).replace(/<\/?mark>/g, ""));
    }),
  );
});
