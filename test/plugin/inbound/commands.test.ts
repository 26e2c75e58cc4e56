import fc from "fast-check";
import { expect, test } from "vitest";
import { isListed } from "../../../src/plugin/inbound/commands.ts";

test.each([
  ...[
    "/new",
    "/new openai/gpt-5",
    "/compact keep the plan",
    "/whoami",
    "/Think HIGH",
    "/think: low",
    "/fast status",
    "/verbose off",
  ].map((it) => [it, true, true]),
  ...["/usage", "/usage tokens", "/model", "/model list", "/model openai/gpt-5.1 -s", "/models"].map((it) => [
    it,
    true,
    true,
  ]),
  ...["/verbose full", "/v on", "/reasoning stream"].map((it) => [it, true, false]),
  ...["/activation always", "/approve 7 allow-once", "/trace off"].map((it) => [it, false, true]),
  ...[
    "/model status",
    "/MODEL Status",
    "/model: status",
    "/model:status",
    "/model\nstatus",
    "/model status -s",
    "/model@pip status",
  ].map((it) => [it, false, false]),
  ...[
    "/model x -g",
    "/model x@work",
    "/usage cost",
    "/usage: COST",
    "/status",
    "/status plugins",
    "/models openai",
    "/new x@work",
    "/trace raw",
    "/allowlist",
    "/exec",
    "/new !ls",
  ].map((it) => [it, false, false]),
  ...["/new /model status", "/model /think status", "/think:/status", "/help\n/usage cost"].map((it) => [
    it,
    false,
    false,
  ]),
])("%j is for anyone in a DM: %s; for the owner in a group: %s", (command, inDm, inGroup) => {
  expect([isListed(command, "dm"), isListed(command, "group")]).toEqual([inDm, inGroup]);
});

test("however words are put together, no listed command holds a second one, or asks for the key or the costs", () => {
  const word = fc.mixedCase(
    fc.constantFrom("/model", "/usage", "/think", "/new", "/help", "status", "cost", "off", "-s"),
  );
  const parts = fc.array(fc.tuple(word, fc.constantFrom(" ", ":", ": ", "\n", "\t", "\u3000")), {
    minLength: 1,
    maxLength: 4,
  });
  let listed = 0;
  const property = fc.property(parts, (pairs) => {
    const command = pairs.flat().join("").trim();
    if (!isListed(command, "dm")) return;
    listed++;
    expect(command.match(/\//g)).toHaveLength(1);
    expect(command).not.toMatch(/\/model\W+status|\/usage\W+cost/i);
  });
  fc.assert(property, { numRuns: 2000 });
  expect(listed).toBeGreaterThan(100);
});
