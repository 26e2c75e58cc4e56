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
  expect((await search("searchFiles", G1)).data).toMatchObject([{ file_name: "Budget.PDF", file_ext: "pdf" }]);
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

test("Latin words match whole, Chinese ones anywhere, and most of the words are enough", () => {
  expect(new Keyword("KAFKA").score("用kafka吧")).toBe(1);
  expect(new Keyword("kafk").score("kafka")).toBe(0);
  expect(new Keyword("方案").score("部署方案好了")).toBe(1);
  expect(new Keyword("a b c d").score("a b c")).toBe(3);
  expect(new Keyword("a b c d").score("a b")).toBe(0);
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
