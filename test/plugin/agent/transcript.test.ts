import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { registerTranscriptHooks } from "../../../src/plugin/agent/transcript-hooks.ts";

const GROUP = "agent:main:dmwork:group:g2";
const SECRET = "layoffs";

const hooks = {};
registerTranscriptHooks({ on: (name, hook) => (hooks[name] = hook), runtime: { config: { current: () => ({}) } } });

/** A message as the host stores it, after both hooks. */
function stored(original, sessionKey = GROUP, event = {}) {
  const before = structuredClone(original);
  let message = original;
  if (message.role === "toolResult")
    message = hooks.tool_result_persist({ ...event, message }, { sessionKey })?.message ?? message;
  message = hooks.before_message_write({ message }, { sessionKey })?.message ?? message;
  // The running turn goes on with the original.
  expect(structuredClone(original)).toEqual(before);
  return message;
}

const text = (words, more) => ({ type: "text", text: words, ...more });
const call = (name, args, more) => ({ type: "toolCall", id: "call1", name, arguments: args, ...more });
// Under this name the host copies what it has sent, so no answer is noted on disk.
const says = (...content) => ({ role: "assistant", provider: "openclaw", stopReason: "stop", content });
const result = (toolName, words, details, isError = false) => ({
  role: "toolResult",
  toolCallId: "call1",
  toolName,
  content: [text(words)],
  details,
  isError,
  timestamp: 1,
});
const nested = (toolName, input, output) => ({
  role: "custom",
  customType: "openclaw.nested-tool.v1",
  content: "",
  details: { toolCallId: "call2", toolName, input, result: { content: [text(output)] }, isError: false },
});
const argumentsOf = (name, args, sessionKey) => stored(says(call(name, args)), sessionKey).content[0].arguments;

describe("of a call, a group's transcript does not keep", () => {
  test.each([
    ["the words of a search", "dmwork_search", { query: SECRET }],
    ["a command", "exec", { command: `cat ${SECRET}.txt` }],
    ["a web search", "web_search", { query: SECRET }],
    ["an unknown tool's arguments", "crm__lookup", { customer: { notes: [SECRET] } }],
    ["a private group's name", "dmwork_read", { target: SECRET }],
    ["another group's id", "dmwork_management", { action: "group-info", groupId: SECRET }],
    ["who was written to", "message", { action: "send", to: `user:${SECRET}` }],
    ["words in a thread's place", "message", { target: `group:g2____${SECRET}`, threadId: SECRET }],
    ["words behind this group's id", "message", { target: `group:g2@${SECRET}` }],
    ["an action that is a sentence", "message", { action: `send the ${SECRET} list`, channel: SECRET, scope: SECRET }],
    ["a list in a harmless argument", "message", { action: ["send", SECRET] }],
    ["words in a key", "message", { [SECRET]: true }],
    ["words in a tool's name", `${SECRET}_in_march`, {}],
    ["a wrapped call's arguments", "tool_call", { id: "exec", args: { command: SECRET } }],
    ["flattened ones", "tool_call", { id: "web_search", query: SECRET }],
    ["ones that are JSON text", "tool_call", { id: "message", args: `{"message":"${SECRET}"}` }],
    ["words in a wrapped tool's name", "tool_call", { id: `${SECRET}:message`, args: {} }],
    ["a search for tools", "tool_search", { query: SECRET }],
    ["code", "exec", { code: `await tools.message({ message: "${SECRET}" })` }],
    ["arguments that are no object", "message", SECRET],
  ])("%s", (_what, name, args) => {
    expect(JSON.stringify(stored(says(call(name, args))))).not.toContain(SECRET);
  });

  test("a number, which may be a salary", () => {
    expect(JSON.stringify(argumentsOf("dmwork_read", { limit: 4242 }))).not.toContain("4242");
  });

  test.each([
    ["raw copies of its arguments", says(call("message", {}, { partialArgs: SECRET, partialJson: SECRET }))],
    ["the reasoning that a provider seals into it", says(call("message", {}, { thoughtSignature: SECRET }))],
    ["the reasoning before it", says({ type: "thinking", thinking: SECRET }, call("message", {}))],
    ["text beside it", says(text(SECRET), call("message", {}))],
    ["the reasoning after it", says({ type: "thinking", thinking: SECRET }, text("Sent."))],
    ["reasoning in tags", says(text(`<think>${SECRET}</think>Sent.`))],
    ["reasoning that is sealed into the answer", says(text("Sent.", { textSignature: SECRET }))],
    ["a remark before the answer", says(text(SECRET, { textSignature: '{"v":1,"phase":"commentary"}' }), text("Ok"))],
    ["a provider's summary of the turn", { ...says(text("Sent.")), providerReplay: { data: SECRET } }],
    ["the host's record of a wrapped call", nested("exec", { command: SECRET }, SECRET)],
  ])("%s", (_what, message) => {
    expect(JSON.stringify(stored(message))).not.toContain(SECRET);
  });
});

describe("of a result, a group's transcript does not keep", () => {
  const common = { ok: true, dmworkPersonal: false };

  test.each([
    ["the host's complaint about arguments", result("message", `Received arguments: ${SECRET}`, {}, true)],
    ["where a send went", result("message", `{"target":"user:${SECRET}"}`, { ok: true, data: { target: SECRET } })],
    ["a refusal's words", result("dmwork_read", SECRET, { ok: false, error: SECRET, dmworkPersonal: false })],
    ["a command's output", result("exec", SECRET, { aggregated: SECRET })],
    ["a wrapped result", result("tool_call", SECRET, { result: { details: { dmworkPersonal: true } } })],
    ["a made-up tool's name", result(SECRET, `Tool ${SECRET} not found`, {}, true)],
    ["what is marked as personal", result("dmwork_search", SECRET, { ok: true, dmworkPersonal: true })],
    ["a read that has lost its mark", result("dmwork_read", SECRET, undefined)],
    [
      "another tool's result that bears the mark",
      result("crm__lookup", `{"ok":true,"data":{"a":"${SECRET}"}}`, common),
    ],
    ["a read's note on its arguments", result("dmwork_read", `{"ok":true,"data":{"note":"${SECRET}"}}`, common)],
  ])("%s", (_what, message) => {
    expect(JSON.stringify(stored(message))).not.toContain(SECRET);
  });

  test("anything but whether it failed", () => {
    const failed = (message) => JSON.parse(stored(message).content[0].text).failed;
    expect([
      failed(result("message", "", { ok: true })),
      failed(result("message", "", { ok: false })),
      failed(result("tool_call", "", { result: { details: { ok: false } } })),
      failed(result("dmwork_management", "", { error: "no" })),
      failed(result("exec", "", undefined, true)),
    ]).toEqual([undefined, true, true, true, true]);
  });
});

describe("a group's transcript keeps", () => {
  test("what was done, and that it was done here", () => {
    const args = { action: "send", channel: "dmwork", target: "group:G2", scope: "parent" };
    expect(argumentsOf("message", args, `${GROUP}____t1`)).toEqual(args);
    expect(argumentsOf("tool_call", { id: "message", args: { ...args, message: "hi" } })).toEqual({
      id: "message",
      args: { ...args, otherArgumentsNotKept: true },
    });
  });

  test("the answer, with its phase", () => {
    const answer = says(text("Use `<think>` tags.\n", { textSignature: '{"v":1,"id":"m1","phase":"final_answer"}' }));
    expect(stored(answer)).toEqual(answer);
  });

  test("a read that every member could have made, with its image", () => {
    const read = result("dmwork_read", '{"ok":true,"data":{"messages":["Lunch?"]}}', { dmworkPersonal: false });
    read.content.push({ type: "image", data: "AA==", mimeType: "image/png" });
    expect(stored(read)).toEqual(read);
  });

  test("the host's stand-in for a result that never came, by which it knows an unfinished call", () => {
    const missing = result("message", "missing tool result", { openclawSyntheticMissingToolResult: true }, true);
    expect(stored(missing, GROUP, { isSynthetic: true })).toEqual(missing);
  });
});

test.each(["agent:main:dmwork:default:direct:ann", "agent:main:telegram:group:7"])("%s keeps everything", (key) => {
  const messages = [
    says({ type: "thinking", thinking: SECRET }, call("exec", { command: SECRET })),
    nested("exec", { command: SECRET }, SECRET),
    result("exec", SECRET),
  ];
  expect(messages.map((message) => stored(message, key))).toEqual(messages);
});

test("no word of any call is kept, and each call stays paired with its result", () => {
  const marked = fc.tuple(fc.constantFrom("", "group:", "group:g2", "send ", "user:"), fc.string({ maxLength: 3 }));
  const word = marked.map(([before, after]) => before + SECRET + after);
  const name = fc.oneof(word, fc.constantFrom("message", "tool_call", "exec", "dmwork_read", "dmwork_management"));
  const key = fc.oneof(word, fc.constantFrom("action", "target", "to", "groupId", "id", "args", "__proto__"));
  const { args } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, name, fc.constantFrom("send", "g2", null), fc.array(word), tie("args")),
    args: fc.dictionary(key, tie("value"), { maxKeys: 4 }),
  }));
  const calls = fc.array(fc.record({ tool: name, input: args, extra: args, output: word }), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(calls, word, (made, thinking) => {
      const parts = made.map(({ tool, input, extra }, index) => ({ ...extra, ...call(tool, input), id: `c${index}` }));
      const asked = stored(says({ type: "thinking", thinking }, text(thinking), ...parts));
      const answers = made.map(({ tool, output, extra }, index) =>
        stored({ ...result(tool, output, extra), toolCallId: `c${index}` }),
      );
      const records = made.map(({ tool, input, output }) => stored(nested(tool, input, output)));
      expect(JSON.stringify([asked, answers, records])).not.toContain(SECRET);
      expect(asked.content.map(({ id, name: tool }) => [id, tool])).toEqual(
        answers.map(({ toolCallId, toolName }) => [toolCallId, toolName]),
      );
      for (const part of asked.content)
        expect([part.name, typeof part.arguments]).toEqual([expect.stringMatching(/^\w{1,64}$/), "object"]);
      expect(stored(asked)).toEqual(asked);
    }),
    { seed: 20261225, numRuns: 200 },
  );
});
