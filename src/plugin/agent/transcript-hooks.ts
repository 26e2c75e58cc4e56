import type { OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { currentConfig } from "../runtime.ts";
import { noteAnswer } from "./session-guard.ts";
import { argumentsToKeep, isPersonalResult, isSharedSession, mayBeShared, RESULT_NOT_KEPT } from "./transcript.ts";

/** These change what the host stores. The running turn keeps its own copy of each message. */
export function registerTranscriptHooks(api: OpenClawPluginApi): void {
  api.on("tool_result_persist", ({ toolName, message }, { sessionKey }) => {
    if (
      message.role !== "toolResult" ||
      !mayBeShared(sessionKey, message) ||
      !isPersonalResult(toolName ?? message.toolName, message)
    )
      return undefined;
    return { message: { ...message, content: [{ type: "text", text: RESULT_NOT_KEPT }], details: undefined } };
  });

  api.on("before_message_write", ({ message }, { sessionKey }) => {
    if (message.role !== "assistant") return undefined;
    // The host also copies what it has sent, such as a job's report, into the transcript, under its own name.
    if (message.provider !== "openclaw") {
      const text = message.content.map((part) => (part.type === "text" ? part.text : "")).join("");
      noteAnswer(currentConfig(api.runtime), sessionKey, text);
    }
    if (!isSharedSession(sessionKey)) return undefined;
    if (!message.content.some(({ type }) => type === "toolCall")) return undefined;
    const content = message.content.map((part) =>
      part.type === "toolCall" ? { ...part, arguments: argumentsToKeep(part.name, part.arguments) } : part,
    );
    return { message: { ...message, content } };
  });
}
