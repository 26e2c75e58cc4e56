import { expect, test } from "vitest";
import { readOperations, readSpec } from "../../scripts/spec.ts";
import { FakeDmwork } from "../../src/testing/index.ts";

// What tools that hold a server to the spec, such as Schemathesis, need of it.

const spec = readSpec();

function* alternativesIn(value, path = "") {
  if (typeof value !== "object" || value === null) return;
  for (const [key, child] of Object.entries(value)) {
    if (["anyOf", "oneOf", "allOf"].includes(key)) yield* child.map((shape) => ({ path, shape }));
    yield* alternativesIn(child, `${path}/${key}`);
  }
}

test("no alternative of a union has a list of types, on which Schemathesis crashes", () => {
  const alternatives = [...alternativesIn(spec)];
  expect(alternatives.map(({ path }) => path)).toContainEqual(expect.stringContaining("/threads/get/responses/200"));
  expect(alternatives.filter(({ shape }) => Array.isArray(shape.type))).toEqual([]);
});

test.each([
  ["older", false],
  ["current", false],
  ["later", false],
  ["later", true],
])("every operation of the %s fake (avatar: %s) answers with a status and media type that it declares", async (generation, isAvatar) => {
  const fake = FakeDmwork.sample({ generation, rateLimits: false });
  if (isAvatar) fake.makeAvatar();
  const undeclared = [];
  for (const { operationId, method, path, responses } of readOperations(spec)) {
    const url = fake.apiUrl + path.replace("{group_no}", "g1").replace("{short_id}", "t7").replace(/\{\w+\}/g, "1");
    const headers = { authorization: `Bearer ${fake.botToken}` };
    const { status, headers: got } = await fake.fetch(url, { method: method.toUpperCase(), headers });
    const type = got.get("content-type").split(";")[0];
    const isDeclared = status === 302 ? responses[302] : responses[status]?.content[type];
    if (!isDeclared) undeclared.push(`${operationId} ${status} ${type}`);
  }
  expect(undeclared).toEqual([]);
});
