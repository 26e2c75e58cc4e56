import { z } from "zod";
import { invalid, type RefusalCode, refuse } from "../refusals.ts";
import { isoTime, seconds } from "../world.ts";
import { refuseApps } from "./access.ts";
import { bodyOf, type Call, formOf, required, requiredFile, type Routes, text } from "./route.ts";

const MAX_CONTEXT_CHARACTERS = 10_000;
const MAX_AUDIO_BYTES = 3 * 1024 * 1024;
const MODES = ["", "edit", "append"];
const OK = { msg: "ok", status: 200 } as const;

/** The context is the owner's, so all of one owner's bots share it. Only the current generation needs the service. */
function ownerOf(call: Call, withoutService: RefusalCode): string {
  const { world, bot } = call;
  refuseApps(call, 403);
  if (world.spacesOf(bot.uid).length === 0) refuse("bot_not_provisioned");
  if (world.generation === "current" && !world.features.speech) refuse(withoutService, 500);
  return bot.owner;
}

export const voiceRoutes = {
  getVoiceContext(call) {
    const { context = "", at } = call.world.voiceContexts.get(ownerOf(call, "query_failed")) ?? {};
    return { context, has_context: at !== undefined, status: 200, updated_at: at === undefined ? "" : isoTime(at) };
  },

  updateVoiceContext(call) {
    const context = required(bodyOf(call, z.object({ context: text })).context, "context").trim();
    if (Array.from(context).length > MAX_CONTEXT_CHARACTERS) {
      refuse("content_too_large", 400, { field: "context", max_size: MAX_CONTEXT_CHARACTERS });
    }
    call.world.voiceContexts.set(ownerOf(call, "store_failed"), { context, at: seconds() });
    return OK;
  },

  deleteVoiceContext(call) {
    call.world.voiceContexts.delete(ownerOf(call, "store_failed"));
    return OK;
  },

  async transcribe(call) {
    const { features, generation } = call.world;
    refuseApps(call, 403);
    if (!features.speech) refuse("upstream_failed", generation === "older" ? 503 : 502);
    const form = await formOf(call);
    const audio = requiredFile(form, "audio");
    if (audio.size > MAX_AUDIO_BYTES) refuse("payload_too_large", 413, { max_bytes: MAX_AUDIO_BYTES });
    const mode = form.get("mode");
    if (typeof mode === "string" && !MODES.includes(mode)) invalid("mode");
    // The stand-in service reads the recording as text, so a test chooses what is heard.
    return { status: 200, text: await audio.text() };
  },
} satisfies Partial<Routes>;
