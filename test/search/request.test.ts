import { expect, test } from "vitest";
import { SEARCH_ARGUMENTS } from "../../src/search/request.ts";
import { ANN, codeOf, dataOf, open, sample } from "../recall/harness.ts";

test.each([
  [{ query: "Kafka" }, "s1.8c6c7f5a.1.4000000000.9"],
  [{ target: "g1", from: "Olga", since: "2020-01-01", mentions: "me" }, "s1.18415e33.1.4000000000.9"],
  [{ question: "Which queue?", until: "2090-01-01" }, "q1.3e5d2926.4000000000.1.9"],
])("a cursor that an earlier release gave for %j is still valid, and only for that", async (request, cursor) => {
  const { recall } = open(sample());
  expect(codeOf(await recall.search({ ...ANN, ...request, cursor }))).toBe("ok");
  expect(codeOf(await recall.search({ ...ANN, ...request, since: "2021-01-01", cursor }))).toBe("invalid_argument");
});

const VALUES = {
  target: "g1",
  from: "olga",
  since: "2020-01-01",
  until: "2090-01-01",
  mentions: "me",
  exclude: "g2",
  has: "file",
  unanswered: true,
};
/** These have no pages, or need words beside them. */
const APART = ["overview", "countBy", "also"];

test.each(Object.keys(SEARCH_ARGUMENTS).filter((name) => SEARCH_ARGUMENTS[name].isFilter && !APART.includes(name)))(
  "the filter %s asks for messages and not for groups, and no other search's cursor fits it",
  async (name) => {
    const { recall } = open(sample());
    const filter = { [name]: VALUES[name] };
    expect(dataOf(await recall.search({ ...ANN, ...filter }))).toHaveProperty("messages");
    const { cursor } = dataOf(await recall.search({ ...ANN, query: "部署", limit: 1 }));
    const next = async (more) => codeOf(await recall.search({ ...ANN, query: "部署", cursor, ...more }));
    expect([await next({ limit: 5, compact: true }), await next(filter)]).toEqual(["ok", "invalid_argument"]);
  },
);
