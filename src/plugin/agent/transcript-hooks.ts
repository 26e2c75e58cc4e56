import type { OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { groupChannel } from "../../client/target.ts";
import { conversationOfSession } from "../asker.ts";
import { currentConfig } from "../runtime.ts";
import { nameToKeep } from "./kept-arguments.ts";
import { noteAnswer } from "./session-guard.ts";
import { isSharedSession, mayBeShared, recordToKeep, resultToKeep, speechToKeep } from "./transcript.ts";

/** These change what the host stores. The running turn keeps its own copy of each message. */
export function registerTranscriptHooks(api: OpenClawPluginApi): void {
  api.on("tool_result_persist", ({ message, isSynthetic }, { sessionKey }) => {
    if (message.role !== "toolResult" || !mayBeShared(sessionKey, message)) return undefined;
    // The host's stand-in for a missing result has fixed words, by which it later knows the call as unfinished.
    return { message: isSynthetic ? { ...message, toolName: nameToKeep(message.toolName) } : resultToKeep(message) };
  });

  api.on("before_message_write", ({ message }, { sessionKey }) => {
    // The host also copies what it has sent, such as a job's report, into the transcript, under its own name.
    if (message.role === "assistant" && message.provider !== "openclaw") {
      const text = message.content.map((part) => (part.type === "text" ? part.text : "")).join("");
      noteAnswer(currentConfig(api.runtime), sessionKey, text);
    }
    if (!isSharedSession(sessionKey)) return undefined;
    const here = conversationOfSession(sessionKey)?.channel ?? groupChannel("");
    if (message.role === "assistant") return { message: speechToKeep(message, here) };
    return message.role === "custom" ? { message: recordToKeep(message, here) } : undefined;
  });
}
