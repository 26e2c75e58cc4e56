import { Refusal } from "../access/result.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { Handler } from "./action.ts";
import { requiredText } from "./arguments.ts";
import { shown, withText } from "./output.ts";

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
  async "voice-context-read"(action) {
    const {
      has_context,
      context,
      updated_at = "",
    } = await action.client.voice.readContext(action.options).catch(explain);
    return withText(action, "context", context, { has_context, updated_at });
  },

  async "voice-context-update"(action) {
    const content = requiredText(action.args, ["content", "message"], MAX_CONTEXT_LENGTH);
    await action.change(shown({ content }), () =>
      action.client.voice.writeContext(content, action.options).catch(explain),
    );
    return { updated: true };
  },

  async "voice-context-delete"(action) {
    await action.change({}, () => action.client.voice.deleteContext(action.options).catch(explain));
    return { deleted: true };
  },
} satisfies Record<string, Handler>;
