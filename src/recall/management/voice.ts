import { hasErrorCode } from "../../client/errors.ts";
import { Refusal } from "../result.ts";
import { requiredText } from "./arguments.ts";
import { withText } from "./output.ts";
import type { Action } from "./task.ts";

/** The server's cap. */
const MAX_CONTEXT_LENGTH = 10_000;

/** A server with no speech service reports only an internal error. */
function explain(error: unknown): never {
  if (!hasErrorCode(error, "query_failed", "store_failed")) throw error;
  throw new Refusal("unavailable", {
    zh: "语音上下文暂时不可用：服务器可能没有配置语音服务",
    en: "The voice context is unavailable. The server may have no speech service.",
  });
}

export const voiceActions = {
  async "voice-context-read"(task) {
    const { has_context, context, updated_at = "" } = await task.client.voice.readContext(task.options).catch(explain);
    return withText(task, "context", context, { has_context, updated_at });
  },

  async "voice-context-update"(task) {
    const content = requiredText(task.args, ["content", "message"], MAX_CONTEXT_LENGTH);
    await task.change(() => task.client.voice.writeContext(content, task.options).catch(explain));
    return { updated: true };
  },

  async "voice-context-delete"(task) {
    await task.change(() => task.client.voice.deleteContext(task.options).catch(explain));
    return { deleted: true };
  },
} satisfies Record<string, Action>;
