import { readFile } from "node:fs/promises";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { hasErrorCode } from "../../client/errors.ts";
import type { Bot } from "../bot.ts";
import { tryGetRuntime } from "../runtime.ts";
import type { StoredFile } from "./store.ts";

const TRANSCRIBE_MS = 20_000;

/** Gives nothing if the server has no speech service, or it fails. */
export async function transcribeOnServer(
  bot: Bot,
  { name, path }: StoredFile,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  try {
    const { text } = await bot.client.voice.transcribe(
      { name, data: await readFile(path) },
      { signal, timeoutMs: TRANSCRIBE_MS },
    );
    return text.trim() || undefined;
  } catch (error) {
    if (!hasErrorCode(error, "unsupported", "upstream_failed")) bot.report(error);
    return undefined;
  }
}

/** By the host's speech provider if it has one, and else by the server's. */
export async function transcribe(
  bot: Bot,
  cfg: OpenClawConfig,
  file: StoredFile,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const heard = await tryGetRuntime()
    ?.mediaUnderstanding.transcribeAudioFile({ filePath: file.path, mime: file.contentType, cfg })
    .catch(bot.report);
  return heard?.text?.trim() || transcribeOnServer(bot, file, signal);
}
