import { describe, expect, test } from "vitest";
import { ANN, dataOf, textsOf } from "../recall/harness.ts";
import { BACKENDS, start, world } from "./harness.ts";

/** Each is sent as a message, and each must find all in its row. */
const SPELLINGS = [
  ["cafe", "café", "CAFE\u0301"],
  ["don't", "don’t"],
  ["1.2.3", "v1.2.3"],
  ["数据仓库", "數據倉庫"],
];

describe.each(BACKENDS)("with the %s backend", (backend) => {
  async function finder(texts) {
    const fake = world();
    fake.addPerson("zoe_uid", { name: "Zoë" });
    fake.addGroup("g3", { members: ["ann", "zoe_uid", "bot_a"] });
    for (const text of texts) fake.post("zoe_uid", "group:g3", text);
    const { recall } = await start(backend, fake);
    return (query, more) => recall.search({ ...ANN, target: "group:g3", query, ...more });
  }

  test("a comma between words only parts them, while c++ and a quoted phrase stay exact", async () => {
    const find = await finder(["完成了部署", "rabbit or kafka", "kafka, rabbit", "plain c", "c++ wins"]);
    expect(textsOf(await find("部署，完成"))).toEqual(["完成了部署"]);
    expect(textsOf(await find("kafka, rabbit")).toSorted()).toEqual(["kafka, rabbit", "rabbit or kafka"]);
    expect(textsOf(await find('"kafka, rabbit"'))).toEqual(["kafka, rabbit"]);
    expect(textsOf(await find("c++"))).toEqual(["c++ wins"]);
  });

  test("accents, apostrophes, a version's v and traditional characters make no difference", async () => {
    const find = await finder(SPELLINGS.flat());
    for (const row of SPELLINGS)
      for (const query of row) expect(textsOf(await find(query)).toSorted()).toEqual(row.toSorted());
    expect(textsOf(await find("cafe", { from: "zoe" }))).toHaveLength(3);
  });

  test("operators and a sentence get a note that points to question", async () => {
    const find = await finder(["deploy b"]);
    for (const query of ["a OR b", "deploy*", "what did we decide about the deploy?", "我们最后决定用哪个消息队列"])
      expect(dataOf(await find(query)).note).toContain("use question");
    expect(dataOf(await find("okapi")).note ?? "").not.toContain("use question");
  });
});
