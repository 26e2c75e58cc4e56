import type { AgentMessage } from "openclaw/plugin-sdk/agent-harness-runtime";
import { stripReasoningTagsFromText } from "openclaw/plugin-sdk/text-chunking";
import { z } from "zod";
import type { Channel } from "../../client/target.ts";
import { parseJson } from "../../util/json.ts";
import { isRecord } from "../config/fields.ts";
import { CHANNEL } from "../ids.ts";
import { argumentsToKeep, nameToKeep } from "./kept-arguments.ts";
import { PERSONAL } from "./results.ts";

// A group has one transcript, so whatever is stored of one member's turn is in the next member's prompt. It keeps what
// the group saw or could have read, and of the rest only that a call was made.

type MessageOf<Role> = Extract<AgentMessage, { role: Role }>;
type ToolResult = MessageOf<"toolResult">;
type Part = MessageOf<"assistant">["content"][number];

const NOT_KEPT =
  "This result was for the person who asked, and is not kept in a group's transcript. Read or search again if it is needed, but do not repeat a send or a change.";

/** Any other tool's result could bear the mark too, without the plugin having set it. */
const MARKING_TOOLS = new Set(["dmwork_read", "dmwork_search", "message"]);

const commonSchema = z.object({ [PERSONAL]: z.literal(false), ok: z.literal(true).optional() });
const answerSchema = z.looseObject({ ok: z.literal(true), data: z.looseObject({}) });
const failureSchema = z.union([z.object({ ok: z.literal(false) }), z.object({ error: z.string() })]);
const wrappedFailureSchema = z.object({ result: z.object({ details: failureSchema }) });
const phaseSchema = z.object({ phase: z.string() });

export function isSharedSession(sessionKey: string | undefined): boolean {
  return sessionKey?.includes(`:${CHANNEL}:group:`) === true;
}

/** A session that the host does not name may be a group's or another channel's, so only the plugin's own results count. */
export function mayBeShared(sessionKey: string | undefined, message: { details?: unknown }): boolean {
  if (sessionKey !== undefined) return isSharedSession(sessionKey);
  return JSON.stringify(message.details ?? null).includes(`"${PERSONAL}":true`);
}

/** A read that every member could have made, without its note, which may quote the arguments. */
function commonContent({
  toolName,
  content: [first, ...rest],
  details,
}: ToolResult): ToolResult["content"] | undefined {
  if (!MARKING_TOOLS.has(toolName) || !commonSchema.safeParse(details).success || first?.type !== "text")
    return undefined;
  const answer = answerSchema.safeParse(parseJson(first.text)).data;
  if (!answer) return undefined;
  const text = JSON.stringify({ ...answer, data: { ...answer.data, note: undefined } });
  return [{ type: "text", text }, ...rest.filter(({ type }) => type === "image")];
}

function noteOn({ isError, details }: { isError?: unknown; details?: unknown }): ToolResult["content"] {
  const failed = isError === true || failureSchema.or(wrappedFailureSchema).safeParse(details).success;
  return [{ type: "text", text: JSON.stringify({ stored: false, ...(failed && { failed }), note: NOT_KEPT }) }];
}

/** Errors, refusals and receipts repeat a call's arguments, and a command's output was never the group's. */
export function resultToKeep(message: ToolResult): ToolResult {
  const toolName = nameToKeep(message.toolName);
  const content = commonContent(message);
  return content ? { ...message, content } : { ...message, toolName, content: noteOn(message), details: undefined };
}

/** A signature is either the text's id and phase, or reasoning that its provider can read back. */
function postedText({ text, textSignature }: Extract<Part, { type: "text" }>): Part[] {
  const phase = phaseSchema.safeParse(parseJson(textSignature ?? "")).data?.phase;
  const posted = stripReasoningTagsFromText(text, { trim: "none" });
  if (phase === "commentary" || posted.trim() === "") return [];
  return [{ type: "text", text: posted, ...(phase !== undefined && { textSignature }) }];
}

/**
 * The model's calls, or else its answer: text beside a call is not posted. Parts are built anew, because providers add
 * raw copies of the arguments to them. The host replays a turn without its reasoning, as it must after a change of model.
 */
export function speechToKeep(message: MessageOf<"assistant">, here: Channel): MessageOf<"assistant"> {
  const calls = message.content.flatMap((part): Part[] => {
    if (part.type !== "toolCall") return [];
    const { type, id, name } = part;
    return [{ type, id, name: nameToKeep(name), arguments: argumentsToKeep(name, part.arguments, here) }];
  });
  const content =
    calls.length > 0 ? calls : message.content.flatMap((part) => (part.type === "text" ? postedText(part) : []));
  // A provider's own summary of a long turn is made from the real results.
  const { providerReplay: _summary, ...rest } = message;
  return { ...rest, content };
}

/** The host also records each call that Tool Search or code mode makes. No prompt has that, but its session tools show it. */
export function recordToKeep(message: MessageOf<"custom">, here: Channel): MessageOf<"custom"> {
  const { details } = message;
  if (!message.customType.startsWith("openclaw.nested-tool") || !isRecord(details)) return message;
  const { toolName, input, isError } = details;
  const kept = { toolName: nameToKeep(toolName), input: argumentsToKeep(toolName, input, here) };
  return { ...message, details: { ...details, ...kept, result: { content: noteOn({ isError }) } } };
}
