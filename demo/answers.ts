import { z } from "zod";
import type { Step } from "../harness/model.ts";
import type { Phrase } from "../src/access/phrases.ts";
import type { Stage } from "./stage.ts";

// The scripted model understands nothing. It makes the calls that a scene gives it, and retells what the last one returned.

const messageSchema = z.object({
  seq: z.number(),
  from: z.string(),
  content: z.string(),
  target: z.string().optional(),
  ref: z.string().optional(),
  conversation: z.string().optional(),
  replyTo: z.object({ from: z.string(), content: z.string() }).optional(),
});
const dataSchema = z.object({
  ref: z.string().optional(),
  sharedGroups: z.array(z.object({ groupName: z.string() })).optional(),
  messages: z.array(messageSchema).default([]),
  conversations: z.array(z.object({ conversation: z.string(), messages: z.array(messageSchema) })).optional(),
  files: z.array(z.object({ name: z.string(), text: z.string() })).optional(),
});
const resultSchema = z.union([
  z.object({ ok: z.literal(false), error: z.string() }),
  z.object({ ok: z.literal(true), data: dataSchema }),
]);

type Data = z.infer<typeof dataSchema>;
/** One tool call, made from the data of the one before. */
type ToolCall = (previous: Data | undefined) => Step | Promise<Step>;

export const NOTHING_FOUND: Phrase = {
  en: "No message that you may read matches.",
  zh: "你能查看的消息里没有相关内容。",
};

export const read =
  (args: object): ToolCall =>
  () => ({ tool: "dmwork_read", args });
export const search =
  (args: object): ToolCall =>
  () => ({ tool: "dmwork_search", args });
export const openFirstHit =
  (args: object): ToolCall =>
  (found) => ({
    tool: "dmwork_read",
    args: { target: found?.messages[0]?.target, seq: found?.messages[0]?.seq, ...args },
  });

function retell(stage: Stage, { sharedGroups, messages, conversations, files }: Data): string {
  const [colon, comma] = [stage.say({ en: ": ", zh: "：" }), stage.say({ en: ", ", zh: "，" })];
  // A tool's result labels a file in Chinese, whatever the locale.
  const quoted = ({ from, content }: { from: string; content: string }): string =>
    from + colon + content.replace(/^\[文件: (.+?)\]/, "($1)");
  if (sharedGroups) return sharedGroups.map(({ groupName }) => groupName).join(comma);
  if (files) {
    const rowOf = (table: string): string => {
      const [names = [], values = []] = table.split("\n").map((line) => line.split("\t"));
      return names.map((name, at) => `${name} ${values[at]}`).join(comma);
    };
    return files.map(({ name, text }) => name + colon + rowOf(text.trim())).join("\n");
  }
  const newest = conversations?.flatMap(({ conversation, messages: all }) =>
    all.slice(-1).map((message) => ({ ...message, conversation })),
  );
  const lines = (newest ?? messages).map((message) => {
    const { conversation, replyTo } = message;
    const answered = replyTo && { en: ` (in reply to ${quoted(replyTo)})`, zh: `（回复${quoted(replyTo)}）` };
    return (conversation ? `[${conversation}] ` : "") + quoted(message) + (answered ? stage.say(answered) : "");
  });
  return lines.join("\n") || stage.say(NOTHING_FOUND);
}

/** Has the model answer that text with these calls. It passes a refusal on as it is. */
export function script(
  stage: Stage,
  text: Phrase,
  calls: ToolCall[],
  answer = (data: Data): string | Promise<string> => retell(stage, data),
): void {
  stage.model.when(stage.say(text), ({ results }) => {
    const last = results.at(-1);
    const result = last === undefined ? undefined : resultSchema.parse(JSON.parse(last));
    if (result?.ok === false) return result.error;
    return calls[results.length]?.(result?.data) ?? (result ? answer(result.data) : "");
  });
}
